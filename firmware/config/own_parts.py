"""Checks the parts that a config defines. Each starts as a copy of a built-in part."""

from firmware.led import parts, timing
from firmware.store import files
from firmware.text.checks import fields, invalid, real, sequence, text, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_KEYS = (
    "like",
    "order",
    "timing_ns",
    "reset_us",
    "milliamps",
    "idle_milliamps",
    "nm",
    "mcd",
    "white_kelvin",
    "input_high_volts",
)
_NM = {"r": (610, 635), "g": (510, 540), "b": (455, 480)}


def read(value: Any) -> dict[str, Any]:
    fields(value, "parts")
    return {text(name, "parts", 40): _part(entry, "parts." + name) for name, entry in value.items()}


def _part(value: Any, field: str) -> dict[str, Any]:
    outputs = files.borrow("firmware.config.outputs")
    given = fields(value, field, _KEYS)
    field += "."
    like = given.get("like", "SK6812RGBW-NW" if "W" in str(given.get("order")).upper() else "WS2812B")
    part = parts.find(like, field + "like")
    part["note"] = "Defined in the config; what it leaves out is as for %s." % part["name"]
    for key in ("reel", "typical_milliamps", "pwm_hz"):
        part.pop(key, None)
    part["order"] = outputs.read_order(given.get("order", part["order"]), field + "order", part["order"])
    letters = tuple(part["order"].lower())

    for key, limits in fields(
        given.get("timing_ns", {}), field + "timing_ns", ("t0h", "t1h", "t0l", "t1l", "period")
    ).items():
        size = len(part["timing_ns"][key])
        part["timing_ns"][key] = [
            int(ns) for ns in _rising(limits, field + "timing_ns." + key, size, 50, 50000)
        ]
    if part["timing_ns"]["t0h"][2] > part["timing_ns"]["t1h"][0]:
        raise invalid(field + "timing_ns", "the longest t0h must not be longer than the shortest t1h")
    if part["timing_ns"]["period"][0] > timing.MAX_BIT_NS:
        raise invalid(field + "timing_ns.period", "must allow %d ns a bit or less" % timing.MAX_BIT_NS)
    part["reset_us"] = whole(given.get("reset_us", part["reset_us"]), field + "reset_us", 10, 750)

    currents = given.get("milliamps", {})
    if not isinstance(currents, dict):
        currents = {die: currents for die in letters}
    for die, current in fields(currents, field + "milliamps", letters).items():
        part["milliamps"][die] = real(current, field + "milliamps." + die, 1, 60)
    for key, low, high in (("idle_milliamps", 0, 50), ("input_high_volts", 0.5, 24)):
        part[key] = real(given.get(key, part[key]), field + key, low, high)

    for die, span in fields(given.get("nm", {}), field + "nm", ("r", "g", "b")).items():
        part["nm"][die] = _rising(span, field + "nm." + die, 2, *_NM[die])
    for die, span in fields(given.get("mcd", {}), field + "mcd", letters).items():
        part["mcd"][die] = _rising(span, field + "mcd." + die, 2, 1, 100000)
    if "white_kelvin" in given:
        if part.pop("white", None) is None:
            raise invalid(field + "white_kelvin", "the part has no white die")
        part["white_kelvin"] = outputs.read_kelvin(given["white_kelvin"], field + "white_kelvin")
        part["kelvin"] = [part["white_kelvin"]] * 2
    return part


def _rising(value: Any, field: str, size: int, low: float, high: float) -> list[float]:
    """`size` numbers in rising order. One number can stand for a range of two."""
    if size == 2 and not isinstance(value, list):
        value = [value, value]
    numbers: list[float] = []
    for at, item in enumerate(sequence(value, field, size, size)):
        numbers.append(real(item, "%s[%d]" % (field, at), numbers[-1] if numbers else low, high))
    return numbers
