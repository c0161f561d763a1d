"""WLED's controls: their scales, and where clients left those that have no exact place in our state."""

from micropython import const

from firmware.color.cie import MIN_KELVIN
from firmware.engine import catalog

_MIDDLE = const(128)
_DEFAULT_NIGHT_MINUTES = const(60)
# Home Assistant's scale for `cct`.
_WARMEST = const(2000)
_COOLEST = const(6535)


class Controls:
    def __init__(self) -> None:
        self.master = self.segment = 255
        self.speed = self.intensity = _MIDDLE
        self.transition_tenths: int | None = None
        self.night_minutes = _DEFAULT_NIGHT_MINUTES
        self.night_mode: int | None = None
        self.night_from = self.night_to = 0  # brightnesses

    def copy(self) -> "Controls":
        twin = Controls()
        for name, value in self.__dict__.items():
            setattr(twin, name, value)
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Controls) and self.__dict__ == other.__dict__

    def brightness(self) -> int:
        """Ours: the product of the master's and the segment's, rounded up."""
        return (self.master * self.segment + 254) // 255

    def mode(self) -> int:
        """The night light's. Until a client sets one, it is the sleep timer (0), or a fade (1) to some light."""
        return min(self.night_to, 1) if self.night_mode is None else self.night_mode

    def levels(self, brightness: int) -> tuple[int, int]:
        """The master's and the segment's, for our `brightness`: as they were left, if they still give it."""
        if brightness == self.brightness():
            return self.master, self.segment
        return brightness or 255, 255


class Slider:
    """Places from 0 to 255, for one of a look's keys. `middle` is that key's default."""

    def __init__(self, key: str, low: int, middle: int, high: int) -> None:
        self.key = key
        self.low, self.middle, self.high = low, middle, high

    def value(self, place: int) -> int:
        if place < _MIDDLE:
            return self.low + (self.middle - self.low) * place // _MIDDLE
        return self.middle + (self.high - self.middle) * (place - _MIDDLE) // (255 - _MIDDLE)

    def place(self, value: int, left_at: int) -> int:
        """Where it was left, if that still gives `value`; or else the last place that gives no more."""
        if self.value(left_at) == value:
            return left_at
        place = 0
        for step in (128, 64, 32, 16, 8, 4, 2, 1):
            if self.value(place + step) <= value:
                place += step
        return place


def speed_slider() -> Slider:
    return Slider("speed", 0, 100, 400)


def intensity_slider(effect: str) -> Slider | None:
    """For the effect's first number, if it has one."""
    params = getattr(catalog.module(effect), "PARAMS", {})
    for key in sorted(params):
        param = params[key]
        if param["type"] == "number":
            return Slider(key, param["min"], param["default"], param["max"])
    return None


def to_cct(kelvin: int) -> int:
    """As Home Assistant works it out: rounded towards 0, and past both ends of WLED's 0 to 255."""
    steps = abs(kelvin - _WARMEST) * 255 // (_COOLEST - _WARMEST)
    return steps if kelvin > _WARMEST else -steps


def to_kelvin(cct: int) -> int:
    """The roundest temperature that Home Assistant sends as `cct`, unless that is kelvin already."""
    if cct >= MIN_KELVIN:
        return cct
    if cct == 255:
        return _COOLEST
    least = _WARMEST + ((cct if cct > 0 else cct - 1) * (_COOLEST - _WARMEST) + 254) // 255
    for step in (100, 50, 10):
        rounded = (least + step - 1) // step * step
        if to_cct(rounded) == cct:
            break
    return rounded
