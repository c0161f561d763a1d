"""Times frames on the host's MicroPython, and weighs them."""

import gc
import json

from board.hardware import _host, host_us

from . import rivals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_BATCH = 8
_TRIES = 12


def frame_us(draws: "dict[str, Callable[[int], None]]", job: "dict[str, Any]") -> "dict[str, float]":
    """The mean over the scene's moments of the best of several tries. Rivals take turns."""
    totals = dict.fromkeys(draws, 0)
    for moment in range(1, job["frames"] + 1):
        tries: dict[str, list[int]] = {name: [] for name in draws}
        gc.collect()
        for attempt in range(_TRIES):
            first = moment * job["gap_ms"] + attempt * _BATCH
            for name, draw in draws.items():
                start = host_us()
                for ms in range(first, first + _BATCH):
                    draw(ms)
                tries[name].append(host_us() - start)
        for name in draws:
            totals[name] += min(tries[name])
    return {name: total / job["frames"] / _BATCH for name, total in totals.items()}


def allocated(draw: "Callable[[int], Any]") -> float:
    """Bytes a frame, over two seconds."""
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    for frame in range(120):
        draw(frame * 16)
    after = gc.mem_alloc()
    gc.enable()
    return float((after - before) / 120)


def live() -> int:
    gc.collect()
    return int(gc.mem_alloc())


def drawer(player: "Any") -> "Callable[[int], None]":
    """Draws the frame at a time since now, even if the scene is still."""
    engine, started = player.engine, player.ms

    def draw(ms: int) -> None:
        player.ms = started + ms
        engine._moving = True
        engine.frame()

    return draw


def plain_rainbow(player: "Any", strip: "Any") -> "Callable[[int], None]":
    """The plain loop, given the colours and the brightness that the engine is playing its rainbow with."""
    table = player.engine.picture.layers[0].canvas._shades
    gain = player.engine.supplies[0].gain
    colors = [tuple(table[at + die] * gain >> 23 for die in (1, 0, 2, 3)) for at in range(0, 1024, 4)]
    return rivals.plain_rainbow(strip, colors)


def main(job: "dict[str, Any]") -> None:
    count = job["config"]["outputs"][0]["count"]
    empty = live()
    from .player import Player, picture

    picture.ticks_diff = _host.ticks_diff  # in C, as the chip's is; the virtual board's is Python
    player = Player(job["config"])
    player.mute()
    player.play(job["scenes"]["rainbow"], None)
    found: dict[str, Any] = {"live_heap": live() - empty, "frame_us": {}, "allocated": {}}
    for name, scene in job["scenes"].items():
        player.play(scene, None)
        draws = {"tungsten": drawer(player)}
        if name == "rainbow":
            draws["plain"] = plain_rainbow(player, rivals.Strip(count))
        if name in job["adafruit"]:
            draws["adafruit"] = rivals.adafruit(*job["adafruit"][name], count)
        found["frame_us"][name] = frame_us(draws, job)
        found["allocated"][name] = allocated(drawer(player))
    print(json.dumps(found))
