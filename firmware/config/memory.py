"""Predicts the Python heap that a config needs. docs/memory.md says how the figures were found."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What may stay live without PSRAM. The rest of the 112 KB heap is room for garbage and requests.
CEILING = 85_000
# Past the ceiling requests get tight; past this the heap would grow again and starve Wi-Fi.
LIMIT = 96_000

BASE = 58_000
# The table of names grows by a step soon after boot, whichever feature is used first.
IN_USE = 8_000
OPEN_PAGE = 6_000
FEATURES = {"mqtt": 5_500, "wled": 5_500, "ddp": 5_000, "sacn": 6_000}

_OUTPUT = 1_200
_PICTURES = 16  # bytes a pixel: the scene, and the one that is fading out


def rmt_bytes(wire_bytes: int) -> int:
    """A list of two durations a bit, the RMT's own copy of it, and the last frame."""
    return wire_bytes * (8 * 12 + 1)


def needed(config: dict[str, Any], features: bool = True) -> int:
    """Live bytes for a config whose outputs all use `bitstream`."""
    total = BASE + IN_USE
    for output in config["outputs"]:
        total += _OUTPUT + output["count"] * (_PICTURES + len(output["order"]))
    if features:
        total += OPEN_PAGE + sum(FEATURES[name] for name in FEATURES if config.get(name))
        if config.get("ddp") or config.get("sacn"):
            total += 4 * sum(output["count"] for output in config["outputs"])
    return total
