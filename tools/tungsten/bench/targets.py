"""Holds the benchmark's figures against the project's targets."""

import statistics
from collections.abc import Iterator
from typing import Any, NamedTuple

from tungsten.bench.figures import Figures
from tungsten.bench.frames import DRIVER, ENGINE, FIXED, WAKE_UP
from tungsten.bench.workloads import PIXELS, SIZES

# For the predictions, and for `bench --board`.
LONG_STRIP_FPS = 32
LEDS_A_SECOND, LEDS_A_SECOND_AT_1200_NS = 125_000, 130_000


class Target(NamedTuple):
    name: str
    value: float
    bound: str  # "at most" or "at least"
    limit: float

    @property
    def met(self) -> bool:
        return self.value <= self.limit if self.bound == "at most" else self.value >= self.limit


def check(figures: Figures) -> list[dict[str, Any]]:
    """Each target for which the figures were taken."""
    targets = [*(_on_the_chip(figures) if "xtensa_per_pixel" in figures else ()), *_on_the_host(figures)]
    return [each._asdict() | {"value": round(each.value, 2), "met": each.met} for each in targets]


def _on_the_chip(figures: Figures) -> Iterator[Target]:
    per_pixel, cases, effects = figures["xtensa_per_pixel"], figures["cases"], figures["effects"]
    yield Target("Median effect, a pixel", statistics.median(per_pixel.values()), "at most", 300)
    yield Target(f"Heaviest effect ({figures['heaviest_effect']})", max(per_pixel.values()), "at most", 600)

    steady = effects[figures["median_effect"]][str(PIXELS)]["xtensa"]["estimated"]

    def beyond_fixed(case: str) -> float:
        """A pixel's share of all that is not in a steady frame's fixed cost."""
        return float(cases[case]["xtensa"]["frame"] - sum(steady[stage] for stage in FIXED)) / PIXELS

    yield Target("Cross-fade of two median effects", beyond_fixed("crossfade"), "at most", 600)
    yield Target("Streamed RGB pixel", beyond_fixed("stream"), "at most", 600)

    own = (ENGINE, DRIVER, WAKE_UP)
    blocking = cases["bitstream"]["xtensa"]["estimated"]
    for name, estimated, stages in (
        ("rmt", steady, own),
        ("rmt, polling the API's socket too", steady, FIXED),
        ("bitstream", blocking, own),
    ):
        yield Target(f"Fixed cost of a frame: {name}", sum(map(estimated.get, stages)), "at most", 80_000)

    for name, case in (
        ("median effect", "rgb_1024"),
        ("median effect, 1.20 µs a bit", "rgb_1024_at_1200_ns"),
        ("heaviest effect", "rgb_1024_heaviest"),
    ):
        yield Target(f"Frames/s on 1,024 RGB pixels: {name}", cases[case]["fps"], "at least", LONG_STRIP_FPS)
    for name, case, limit in (
        ("rainbow", "rgb_4x256", LEDS_A_SECOND),
        ("rainbow, 1.20 µs a bit", "rgb_4x256_at_1200_ns", LEDS_A_SECOND_AT_1200_NS),
    ):
        leds_a_second = cases[case]["fps"] * cases[case]["pixels"]
        yield Target(f"LEDs/s on 4 × 256 RGB pixels: {name}", leds_a_second, "at least", limit)

    longest = str(SIZES[-1])
    growth = [
        sizes[longest]["xtensa"]["per_pixel"] / per_pixel[name]
        for name, sizes in effects.items()
        if longest in sizes
    ]
    if growth:
        yield Target("A pixel's cost at 3,000 pixels over that at 300, at worst", max(growth), "at most", 1)


def _on_the_host(figures: Figures) -> Iterator[Target]:
    times = figures["host"].get(str(PIXELS), {}).get("frame_us", {})
    if times:
        ratio = times["rainbow"]["plain"] / times["rainbow"]["tungsten"]
        yield Target("Host: times as fast as the plain loop, on rainbow", ratio, "at least", 20)
    if leads := [each["adafruit"] / each["tungsten"] for each in times.values() if "adafruit" in each]:
        yield Target("Host: times as fast as Adafruit, at worst", min(leads), "at least", 1)
