"""Frame time and memory on the host's MicroPython, beside a plain loop and Adafruit's LED Animation."""

import contextlib
import importlib.util
import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tungsten.bench import workloads
from tungsten.build.tree import build_tree
from tungsten.virtual import interpreter

_LIBRARY = "adafruit_led_animation"
_ORANGE = (255, 136, 0)


def counterparts(count: int) -> dict[str, tuple[str, dict[str, Any]]]:
    """For each effect that Adafruit's library has too: its class there, and settings to match."""
    return {
        "solid": ("Solid", {"color": _ORANGE}),
        "breathe": ("Pulse", {"speed": 0, "color": _ORANGE}),
        "rainbow": ("Rainbow", {"speed": 0}),
        "comet": ("Comet", {"speed": 0, "color": _ORANGE, "tail_length": count * 35 // 100, "ring": True}),
        "scanner": ("Comet", {"speed": 0, "color": _ORANGE, "tail_length": count // 4, "bounce": True}),
        "chase": ("Chase", {"speed": 0, "color": _ORANGE, "size": 3, "spacing": 6}),
        "alert": ("Blink", {"speed": 0, "color": _ORANGE}),
        "glitter": ("Sparkle", {"speed": 0, "color": _ORANGE, "num_sparkles": count * 12 // 100}),
    }


def adafruit_folder() -> Path | None:
    spec = importlib.util.find_spec(_LIBRARY)
    return Path(spec.origin).parent if spec and spec.origin else None


@contextlib.contextmanager
def bench_tree() -> Iterator[Path]:
    """The firmware's source, with the benchmark's scripts and Adafruit's library if it is installed."""
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder)
        build_tree(tree, None)
        shutil.copytree(Path(__file__).with_name("scripts"), tree / "scripts")
        if library := adafruit_folder():
            shutil.copytree(library, tree / _LIBRARY)
        yield tree


def measure(tree: Path, count: int, effects: Sequence[str]) -> dict[str, Any]:
    job = {
        "config": workloads.config(count, driver="bitstream"),
        "scenes": {name: workloads.standard(name).scene for name in ("rainbow", *effects)},
        "adafruit": counterparts(count) if adafruit_folder() else {},
        "frames": workloads.FRAMES,
        "gap_ms": workloads.GAP_MS,
    }
    printed = interpreter.run(
        f"from scripts import timing\ntiming.main({job!r})", tree, heap="32M", timeout=600
    )
    found: dict[str, Any] = json.loads(printed.splitlines()[-1])
    return found
