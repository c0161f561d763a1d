"""What is measured: the standard strip, its sizes, and the moments at which frames are taken."""

from typing import Any, NamedTuple

SIZES = (60, 300, 1024, 3000)
# Figures "a pixel" are for this many, unless they say otherwise.
PIXELS = 300

RGBW = {"part": "SK6812MINIRGBW-WS", "bin": "K1-A"}
RGB: dict[str, Any] = {"part": "SK6805E"}
BRIGHTNESS = 200
FRAME_MS = 16
# Frames are this far apart, which no effect's period is likely to divide.
GAP_MS = 1371
FRAMES = 6
# The most that a config may ask for, which leaves the pace to the wire.
MOST_FPS = 240
_PINS = (4, 5, 18, 19, 21, 22, 23, 25)


class Workload(NamedTuple):
    config: dict[str, Any]
    scene: dict[str, Any]
    # A scene to be fading into throughout.
    fade_to: dict[str, Any] | None = None
    frames: int = FRAMES
    # Whether random RGB pixels are streamed in place of the scene.
    streamed: bool = False

    @property
    def pixels(self) -> int:
        return sum(output["count"] for output in self.config["outputs"])

    @property
    def fade(self) -> dict[str, Any] | None:
        """The command that starts the fade."""
        return self.fade_to and self.fade_to | {"transition_ms": 2 * self.frames * GAP_MS, "restart": True}


def config(count: int, led: dict[str, Any] = RGBW, driver: str = "auto") -> dict[str, Any]:
    """One strip, on a supply so small that the power limit has to measure every frame."""
    return {"max_milliamps": 5 * count, "outputs": [{"pin": 4, "count": count, "driver": driver, **led}]}


def standard(effect: str, count: int = PIXELS, led: dict[str, Any] = RGBW, driver: str = "auto") -> Workload:
    return Workload(config(count, led, driver), {"effect": effect, "brightness": BRIGHTNESS})


def side_by_side(effect: str, outputs: int, count: int, led: dict[str, Any]) -> Workload:
    one = standard(effect, outputs * count, led)
    strips = [{"pin": pin, "count": count, **led} for pin in _PINS[:outputs]]
    return one._replace(config=one.config | {"outputs": strips})


def crossfade(old: str, new: str, count: int = PIXELS) -> Workload:
    return standard(old, count)._replace(fade_to={"effect": new})


def stream(count: int = PIXELS) -> Workload:
    return standard("solid", count)._replace(streamed=True)
