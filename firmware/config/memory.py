"""Predicts the Python heap that a config needs. docs/memory.md says how the figures were found."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.config.board import Board

# In the order that they are left off, when they do not all fit.
PROTOCOLS = ("sacn", "ddp", "wled", "mqtt")

# Live bytes, with the code in flash and with it in RAM.
_BASE = (48_000, 102_000)  # the engine, Wi-Fi and the API, once the effects and routes have been used
_OPEN_PAGES = (6_000, 18_000)
_PROTOCOL = {"mqtt": (4_000, 14_000), "wled": (4_000, 18_000), "ddp": (3_000, 7_000), "sacn": (3_000, 8_000)}
_OUTPUT = 1_200
# The rmt driver on a pinned image: itself, and for each of its outputs.
LANES = 1_500
LANE_OUTPUT = 500
_PICTURES = 16  # bytes a pixel: the scene, and the one that is fading out
_LAYER = 8  # bytes a pixel of the longest output
_LAYER_IN_RAM = 5_000  # its effect and its palette
_STREAM = 4  # bytes a pixel, for the frame that is coming in

# Heap that must stay free for garbage and requests: to be comfortable, and for the heap not to grow again.
_COMFORT = 27_000
_RESERVE = 16_000
# Half of the smallest PSRAM: a list needs its room in one piece, and every collection reads it.
_PSRAM = 1_000_000


def ceiling(board: Board) -> int:
    """What may comfortably stay live without PSRAM."""
    return board.grown_heap - _COMFORT


def limit(board: Board) -> int:
    """The most that may."""
    return board.grown_heap - _RESERVE


def spare(config: dict[str, Any], board: Board) -> int:
    """What the drivers may take."""
    return (_PSRAM if board.psram else ceiling(board)) - needed(config, board)


def rmt_bytes(wire_bytes: int) -> int:
    """A list of two durations a bit, the RMT's own copy of it, and the last frame."""
    return wire_bytes * (8 * 12 + 1)


def bytes_a_pixel(output: dict[str, Any]) -> int:
    return _PICTURES + len(output["order"])


def pixel_bytes(config: dict[str, Any]) -> int:
    streamed = _STREAM if "ddp" in config or "sacn" in config else 0
    return sum(output["count"] * (bytes_a_pixel(output) + streamed) for output in config["outputs"])


def layer_bytes(config: dict[str, Any]) -> int:
    """What a scene with a layer adds, with the code in RAM."""
    return _LAYER_IN_RAM + _LAYER * max(int(output["count"]) for output in config["outputs"])


def needed(config: dict[str, Any], board: Board, pages: bool = True) -> int:
    """Live bytes for a config whose outputs all use `bitstream`, with or without two tabs of the page open."""
    where = 0 if board.code_in_flash else 1
    total = _BASE[where] + _OUTPUT * len(config["outputs"]) + pixel_bytes(config)
    total += sum(_PROTOCOL[name][where] for name in PROTOCOLS if name in config)
    return total + (_OPEN_PAGES[where] if pages else 0)
