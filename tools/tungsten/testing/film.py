"""Renders an effect on a virtual clock, and measures each frame as the LEDs would show it."""

import contextlib
import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from firmware.color.cie import MAX_KELVIN, MIN_KELVIN, kelvin_to_xy, xy_to_uv
from firmware.text import report
from tungsten.virtual.rig import Rig
from tungsten.virtual.strip import Floats, Strip

RGBW = "SK6812MINIRGBW-WS"
RGB = "WS2812B"
DAY_MS = 86_400_000

# The chip's ticks wrap, so the engine can measure at most 6.2 days between two frames.
_LONGEST_STEP_MS = 5 * DAY_MS


class EffectError(AssertionError):
    """The effect raised an exception. On a device the engine would show a steady light."""


@dataclass(frozen=True)
class Frame:
    """What one output showed. A `pixel` is an index or a slice, counted along the wire."""

    ms: float
    wire: bytes
    strip: Strip

    @functools.cached_property
    def pixels(self) -> NDArray[np.int64]:
        """A row for each pixel: R, G, B and any W, from 0 to 255."""
        return self.strip.drive(self.wire).astype(np.int64)

    @property
    def light(self) -> Floats:
        """Each pixel's luminous intensity in mcd."""
        return self.strip.xyz(self.wire)[:, 1]

    @property
    def lit(self) -> list[int]:
        """The pixels that give any light."""
        return [int(index) for index in np.flatnonzero(self.pixels.any(axis=1))]

    @property
    def center(self) -> float:
        """Where the light is centred, in pixels: 2.5 is half-way between pixels 2 and 3."""
        self._need_light(self.light.sum())
        return float(np.average(np.arange(len(self.light)), weights=self.light))

    @property
    def milliamps(self) -> float:
        return self.strip.milliamps(self.wire)

    def xy(self, pixel: int | slice = slice(None)) -> tuple[float, float]:
        """The CIE 1931 chromaticity of some pixels' light together; by default, of all."""
        xyz = self.strip.xyz(self.wire)[pixel].reshape(-1, 3).sum(axis=0)
        self._need_light(xyz.sum())
        return float(xyz[0] / xyz.sum()), float(xyz[1] / xyz.sum())

    def kelvin(self, pixel: int | slice = slice(None)) -> float:
        """The correlated colour temperature, held between 1,000 and 15,000 K."""
        return _nearest_black_body(self.xy(pixel))[0]

    def duv(self, pixel: int | slice = slice(None)) -> float:
        """The distance from the black-body locus: toward green, or toward pink if negative."""
        return _nearest_black_body(self.xy(pixel))[1]

    def _need_light(self, total: float) -> None:
        if total <= 0:
            raise AssertionError(f"there is no light to measure at {self.ms:g} ms")


class Film(list[Frame]):
    """Frames, in order of time."""

    def at(self, ms: float) -> Frame:
        """The frame nearest to a time."""
        return min(self, key=lambda frame: abs(frame.ms - ms))

    @property
    def pixels(self) -> NDArray[np.int64]:
        """Indexed by frame, pixel and die."""
        return np.array([frame.pixels for frame in self])

    @property
    def light(self) -> Floats:
        """In mcd, indexed by frame and pixel."""
        return np.array([frame.light for frame in self])

    @property
    def screen(self) -> NDArray[np.uint8]:
        """In sRGB, for pictures, indexed by frame and pixel."""
        return np.array([frame.strip.screen(frame.wire) for frame in self])


def config_for(pixels: int, part: str = RGBW, **output: Any) -> dict[str, Any]:
    """One strip, on a supply that never limits it."""
    strip = {"pin": 4, "part": part, "count": pixels, "driver": "bitstream"}
    return {"max_milliamps": 1_000_000, "outputs": [strip | output]}


@contextlib.contextmanager
def failing_loudly() -> Iterator[None]:
    """Raise what the engine only reports."""
    report.forget_all()
    yield
    failure: str | None = report.last_error
    report.forget_all()
    if failure:
        raise EffectError(failure.replace(", so it shows a steady light", ""))


def render(
    scene: str | dict[str, Any],
    /,
    *,
    duration_ms: float = 1000,
    fps: float = 30,
    at_ms: Iterable[float] | None = None,
    pixels: int = 60,
    part: str = RGBW,
    output: dict[str, Any] | None = None,
    config: dict[str, Any] | None = None,
    seed: int = 0,
    folder: Path | None = None,
    **settings: Any,
) -> Film:
    """Play an effect, or a whole scene, from its start. Other keywords are added to the scene.

    `output` and `config` add keys to the strip's entry and to the config. The film is of the first output.
    """
    scene = {"effect": scene} if isinstance(scene, str) else scene
    if at_ms is None:
        at_ms = [index * 1000 / fps for index in range(max(round(duration_ms * fps / 1000), 1))]
    rig = Rig(config_for(pixels, part, **output or {}) | (config or {}), seed, folder)
    film = Film()
    with failing_loudly():
        rig.play(scene | settings)
        for ms in sorted(at_ms):
            while ms - rig.ms > _LONGEST_STEP_MS:
                rig.step(_LONGEST_STEP_MS)
            film.append(Frame(ms, rig.step(ms - rig.ms)[0], rig.strips[0]))
    return film


def _uv(xy: tuple[float, float]) -> tuple[float, float]:
    """CIE 1960, in which colour temperature is defined."""
    u, v = xy_to_uv(*xy)
    return u, v * 2 / 3


@functools.cache
def _locus() -> tuple[Floats, Floats]:
    kelvins = 1 / np.linspace(1 / MIN_KELVIN, 1 / MAX_KELVIN, 8000)
    return kelvins, np.array([_uv(kelvin_to_xy(kelvin)) for kelvin in kelvins.tolist()])


def _nearest_black_body(xy: tuple[float, float]) -> tuple[float, float]:
    kelvins, points = _locus()
    offsets = np.array(_uv(xy)) - points
    distances = np.hypot(*offsets.T)
    nearest = distances.argmin()
    return float(kelvins[nearest]), float(np.copysign(distances[nearest], offsets[nearest, 1]))
