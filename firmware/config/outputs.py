"""Checks one entry of a config's `outputs`."""

from firmware.color import dies, notation
from firmware.led import parts, timing
from firmware.led.chips import HIGHEST_PIN, pin_fault
from firmware.store import files
from firmware.text.checks import fields, flag, invalid, one_of, real, whole, without_nulls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_PIXELS = 4096
# The power sums are in microamps, and must stay small integers.
MAX_MILLIAMPS = 1_000_000

# Reels differ by a factor of two at most, and clones by a little more.
_MAX_SPREAD = 10
# A series string on more volts than this is taken to be on the mains, unless `ac` says otherwise.
_HIGHEST_DC_VOLTS = 60
_PEAK_OVER_RMS = 1.414

_KEYS = (
    "pin",
    "part",
    "bin",
    "count",
    "order",
    "reverse",
    "driver",
    "bit_ns",
    "dither",
    "max_milliamps",
    "calibration",
    "white_kelvin",
    "tint",
    "primaries",
    "series",
)


def read(value: Any, field: str, config: dict[str, Any]) -> dict[str, Any]:
    given = without_nulls(fields(value, field, _KEYS, ("pin", "part", "count")))
    field += "."
    part = parts.find(given["part"], field + "part", given.get("bin"), config.get("parts"))
    output: dict[str, Any] = {
        "pin": free_pin(given["pin"], field + "pin", config, True),
        "part": part["name"],
        "count": whole(given["count"], field + "count", 1, MAX_PIXELS),
        "order": read_order(given.get("order", part["order"]), field + "order", part["order"]),
        "reverse": flag(given.get("reverse", False), field + "reverse"),
        "dither": flag(given.get("dither", config["dither"]), field + "dither"),
        "driver": one_of(
            given.get("driver", "auto"), field + "driver", "a driver", ("auto", "rmt", "bitstream")
        ),
    }
    shortest = part["timing_ns"]["period"][0]
    bit_ns = given.get("bit_ns", max(timing.DEFAULT_BIT_NS, shortest))
    output["bit_ns"] = whole(bit_ns, field + "bit_ns", shortest, timing.MAX_BIT_NS)
    timing.pulses(part, output["bit_ns"], field + "bit_ns")
    if "max_milliamps" in given:
        if "series" in part:
            raise invalid(field + "max_milliamps", "%s draws a constant current: remove this" % part["name"])
        output["max_milliamps"] = whole(given["max_milliamps"], field + "max_milliamps", 1, MAX_MILLIAMPS)
    if "series" in given:
        output["series"] = _series(given["series"], field + "series", part)
    output.update(read_color(given, field, part))
    return output


def read_color(given: dict[str, Any], field: str, part: dict[str, Any]) -> dict[str, Any]:
    """The keys that shape an output's mixer. `field` is a prefix."""
    output: dict[str, Any] = {}
    has_white_die = "W" in part["order"]
    if "bin" in given and not (has_white_die and "white" in part):
        raise invalid(field + "bin", "%s has no bin: remove this" % part["name"])
    if "white_kelvin" in given and not has_white_die:
        raise invalid(field + "white_kelvin", "%s has no white die: remove this" % part["name"])
    if "bin" in given:
        output["bin"] = _bin(given["bin"], field + "bin", part)
    if "white_kelvin" in given:
        output["white_kelvin"] = read_kelvin(given["white_kelvin"], field + "white_kelvin")
    if "tint" in given:
        output["tint"] = real(given["tint"], field + "tint", -20, 20)
    if "primaries" in given:
        output["primaries"] = one_of(
            given["primaries"], field + "primaries", "a set of primaries", ("led", "srgb")
        )
    if "calibration" in given:
        output["calibration"] = _calibration(given["calibration"], field + "calibration", part)
        measured = dies.dies_of(part, output)
        # A white that was not measured is not a reading to refuse.
        has_white = "x" in output["calibration"].get("w", ())
        dies.check_dies(measured if has_white else measured[:3], field + "calibration")
        _check_units(measured, field + "calibration", part)
    return output


def _bin(value: Any, field: str, part: dict[str, Any]) -> str:
    bins = files.table("color/data/bins.json")
    typed = str(value).strip().upper()
    for white in bins:
        if typed in bins[white] and white != part["white"]:
            cause = "%s is a bin of the %s white, not of %s (%s)"
            raise invalid(field, cause % (typed, white, part["name"], ", ".join(sorted(bins[part["white"]]))))
    return one_of(value, field, "a bin of " + part["name"], bins[part["white"]])


def _check_units(measured: list[tuple[float, float, float]], field: str, part: dict[str, Any]) -> None:
    """Only the ratios of the intensities matter, so any unit will do, but not two."""
    ratios = sorted((die[2] / dies.middle(part["mcd"][name]), name) for name, die in zip("rgbw", measured))
    (least, dimmest), (most, brightest) = ratios[0], ratios[-1]
    if most > _MAX_SPREAD * least:
        cause = "%s is %.0f times too bright beside %s for %s; give every die's intensity, all in one unit"
        raise invalid(field, cause % (brightest, most / least, dimmest, part["name"]))


def read_kelvin(value: Any, field: str) -> int:
    if isinstance(value, str):
        value = value.replace(" ", "").rstrip("kK")
    return whole(value, field, 1500, 15000)


def read_order(value: Any, field: str, letters: str) -> str:
    order = value.strip().upper() if isinstance(value, str) else ""
    if sorted(order) != sorted(letters):
        raise invalid(field, "must be the letters %s, in the order that the strip takes them" % letters)
    return order


def free_pin(value: Any, field: str, config: dict[str, Any], output: bool) -> int:
    if isinstance(value, str):
        value = value.upper().replace("GPIO", "")
    pin = whole(value, field, -999, 999)
    taken = [other["pin"] for other in config["outputs"]]
    fault = "is already in use" if pin in taken else pin_fault(config["chip"], pin, output)
    if fault:
        free = [
            other
            for other in range(HIGHEST_PIN + 1)
            if other not in taken and not pin_fault(config["chip"], other)
        ]
        nearest = min(free, key=lambda other: abs(other - pin))
        raise invalid(
            field, "%d %s on the %s; the nearest free pin is %d" % (pin, fault, config["chip"], nearest)
        )
    return pin


def _calibration(value: Any, field: str, part: dict[str, Any]) -> dict[str, Any]:
    result = {}
    for die, reading in fields(value, field, tuple(part["order"].lower())).items():
        place = "%s.%s" % (field, die)
        given = without_nulls(fields(reading, place, ("x", "y", "mcd")))
        checked = {}
        if "x" in given or "y" in given:
            checked = notation.read({"x": given.get("x"), "y": given.get("y")}, place)
        if "mcd" in given:
            checked["mcd"] = real(given["mcd"], place + ".mcd", 0.01, 1_000_000)
        result[die] = checked
    return result


def _series(value: Any, field: str, part: dict[str, Any]) -> dict[str, Any]:
    if "series" not in part:
        raise invalid(field, "%s does not run in series strings: remove this" % part["name"])
    given = without_nulls(fields(value, field, ("volts", "ac", "leds"), ("volts", "leds")))
    volts = real(given["volts"], field + ".volts", 5, 260)
    string = {
        "volts": volts,
        "ac": flag(given.get("ac", volts > _HIGHEST_DC_VOLTS), field + ".ac"),
        "leds": whole(given["leds"], field + ".leds", 1, 100),
    }
    if resistor_ohms(part, string) <= 0:
        clamp = part["series"]["clamp_volts"] * string["leds"]
        cause = "%d LEDs clamp at %.1f V, which leaves nothing of %s V for the resistor; use fewer"
        raise invalid(field + ".leds", cause % (string["leds"], clamp, volts))
    return string


def resistor_ohms(part: dict[str, Any], string: dict[str, Any]) -> float:
    """The datasheet's resistor for one series string."""
    peak = string["volts"] * (_PEAK_OVER_RMS if string["ac"] else 1)
    across_resistor = peak - part["series"]["clamp_volts"] * string["leds"]
    amps = part["series"]["milliamps"] / 1000
    return float(across_resistor / amps)
