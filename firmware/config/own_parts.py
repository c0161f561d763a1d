"""Checks the parts that a config defines. Each starts as a copy of a built-in part."""

from firmware.config import outputs
from firmware.led import parts, timing
from firmware.text import naming
from firmware.text.checks import fields, invalid, real, sequence, whole, without_nulls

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
# The dominant wavelengths that the colour tables cover.
_NM = {"r": (610, 635), "g": (510, 540), "b": (455, 480)}


def read(value: Any, is_stored: bool) -> dict[str, Any]:
    fields(value, "parts")
    found: dict[str, Any] = {}
    for name, entry in value.items():
        naming.name(name, "parts", 40, is_stored)
        if not is_stored and naming.spelling(name, found):
            raise invalid("parts." + name, "is given twice")
        found[name] = _part(entry, "parts." + name)
    return found


def _part(value: Any, field: str) -> dict[str, Any]:
    given = without_nulls(fields(value, field, _KEYS))
    field += "."
    like = given.get("like", "SK6812RGBW-NW" if "W" in str(given.get("order")).upper() else "WS2812B")
    part = parts.find(like, field + "like")
    part["note"] = "Defined in the config; what it leaves out is as for %s." % part["name"]
    for key in ("reel", "typical_milliamps", "pwm_hz"):
        part.pop(key, None)
    part["order"] = outputs.read_order(given.get("order", part["order"]), field + "order", part["order"])
    _read_timing(given, field, part)
    _read_supply(given, field, part)
    _read_dies(given, field, part)
    return part


def _dies(part: dict[str, Any]) -> tuple[str, ...]:
    return tuple(part["order"].lower())


def _read_timing(given: dict[str, Any], field: str, part: dict[str, Any]) -> None:
    pulses = fields(given.get("timing_ns", {}), field + "timing_ns", ("t0h", "t1h", "t0l", "t1l", "period"))
    for key, limits in pulses.items():
        size = len(part["timing_ns"][key])
        part["timing_ns"][key] = [
            int(ns) for ns in _rising(limits, field + "timing_ns." + key, size, 50, 50000)
        ]
    if max(part["timing_ns"]["t0h"]) > min(part["timing_ns"]["t1h"]):
        raise invalid(field + "timing_ns", "the longest t0h must not be longer than the shortest t1h")
    if min(part["timing_ns"]["period"]) > timing.MAX_BIT_NS:
        raise invalid(field + "timing_ns.period", "must allow %d ns a bit or less" % timing.MAX_BIT_NS)
    part["reset_us"] = whole(given.get("reset_us", part["reset_us"]), field + "reset_us", 10, 750)


def _read_supply(given: dict[str, Any], field: str, part: dict[str, Any]) -> None:
    currents = given.get("milliamps", {})
    if not isinstance(currents, dict):
        currents = {die: currents for die in _dies(part)}
    for die, current in fields(currents, field + "milliamps", _dies(part)).items():
        part["milliamps"][die] = real(current, field + "milliamps." + die, 1, 60)
    for key, low, high in (("idle_milliamps", 0, 50), ("input_high_volts", 0.5, 24)):
        part[key] = real(given.get(key, part[key]), field + key, low, high)


def _read_dies(given: dict[str, Any], field: str, part: dict[str, Any]) -> None:
    for die, span in fields(given.get("nm", {}), field + "nm", ("r", "g", "b")).items():
        part["nm"][die] = _rising(span, field + "nm." + die, 2, *_NM[die])
    for die, span in fields(given.get("mcd", {}), field + "mcd", _dies(part)).items():
        part["mcd"][die] = _rising(span, field + "mcd." + die, 2, 1, 100000)
    if "white_kelvin" in given:
        if part.pop("white", None) is None:
            raise invalid(field + "white_kelvin", "the part has no white die")
        part["white_kelvin"] = outputs.read_kelvin(given["white_kelvin"], field + "white_kelvin")
        part["kelvin"] = [part["white_kelvin"]] * 2


def _rising(value: Any, field: str, size: int, low: float, high: float) -> list[float]:
    """`size` numbers in rising order. One number can stand for a range of two."""
    if size == 2 and not isinstance(value, list):
        value = [value, value]
    numbers: list[float] = []
    for at, item in enumerate(sequence(value, field, size, size)):
        numbers.append(real(item, "%s[%d]" % (field, at), numbers[-1] if numbers else low, high))
    return numbers
