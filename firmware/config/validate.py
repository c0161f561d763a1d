"""Checks a whole config and returns it tidy, with its defaults filled in."""

from firmware.config import outputs, own_parts, plan, services
from firmware.config.outputs import MAX_MILLIAMPS
from firmware.led import parts
from firmware.led.chips import CHIPS
from firmware.text import naming
from firmware.text.checks import (
    MAX_QUOTED,
    fields,
    flag,
    invalid,
    join,
    one_of,
    sequence,
    whole,
    without_nulls,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1
MAX_OUTPUTS = 8
MAX_ZONES = 16

# The sums round up, so the LEDs' own total must stay a little under their limit.
_MAX_FULL_MILLIAMPS = MAX_MILLIAMPS * 95 // 100

_KEYS = (
    "version",
    "name",
    "chip",
    "max_milliamps",
    "fps",
    "dither",
    "outputs",
    "zones",
    "parts",
    "wifi",
    "mqtt",
    "wled",
    "hosts",
    "ddp",
    "sacn",
    "timezone",
    "location",
    "ntp",
    "button",
)


def validate(raw: Any, chip: str | None = None, is_stored: bool = False) -> dict[str, Any]:
    """`chip` is the chip in hand, if it is known; otherwise the config's word is taken.

    A config that `is_stored` on a board keeps names that a new one may not have.
    """
    given = without_nulls(fields(raw, "", _KEYS, ("outputs",)))
    if whole(given.get("version", FORMAT), "version", 1, 999) > FORMAT:
        raise invalid("version", "this Tungsten reads version %d; update it to read this config" % FORMAT)
    named = given.get("chip", "esp32")
    named = one_of(
        named.replace("-", "") if isinstance(named, str) else named, "chip", "a supported chip", CHIPS
    )
    config: dict[str, Any] = {
        "version": FORMAT,
        "name": naming.name(given.get("name", "tungsten"), "name", 32, is_stored).strip() or "tungsten",
        "chip": chip or named,
        "max_milliamps": whole(given.get("max_milliamps", 500), "max_milliamps", 1, MAX_MILLIAMPS),
        "fps": whole(given.get("fps", 60), "fps", 1, 240),
        "dither": flag(given.get("dither", True), "dither"),
    }
    if "parts" in given:
        config["parts"] = own_parts.read(given["parts"], is_stored)
    config["outputs"] = []
    for at, output in enumerate(sequence(given["outputs"], "outputs", 1, MAX_OUTPUTS)):
        config["outputs"].append(outputs.read(output, "outputs[%d]" % at, config))
    sizes = [output["count"] for output in config["outputs"]]
    config["zones"] = _zones(given.get("zones", {}), sizes, is_stored)
    config.update(services.read(given))
    if "button" in given:
        button = fields(given["button"], "button", ("pin",), ("pin",))
        config["button"] = {"pin": outputs.free_pin(button["pin"], "button.pin", config, False)}
    _check_power(config)
    plan.drivers(config)
    return config


def parts_of(config: dict[str, Any]) -> list[dict[str, Any]]:
    """The facts of each output's part."""
    return [parts.find(output["part"], "part", None, config.get("parts")) for output in config["outputs"]]


def _zones(given: Any, sizes: list[int], is_stored: bool) -> dict[str, Any]:
    """Zones by name. They may also be written as a list, each with a `name`."""
    if isinstance(given, dict):
        entries = [(join("zones", name[:MAX_QUOTED]), name, zone) for name, zone in given.items()]
    else:
        listed = sequence(given, "zones", 0, MAX_ZONES)
        entries = [("zones[%d]" % at, None, zone) for at, zone in enumerate(listed)]
    if len(entries) > MAX_ZONES:
        raise invalid("zones", "there can be at most %d" % MAX_ZONES)
    zones: dict[str, Any] = {}
    for field, name, entry in entries:
        keys = ("name", "output", "start", "count", "reverse")
        zone = without_nulls(fields(entry, field, keys, () if name else ("name",)))
        name = name or zone["name"]
        naming.name(name, field + ".name", 32, is_stored)
        output = whole(zone.get("output", 0), field + ".output", 0, len(sizes) - 1)
        size = sizes[output]
        start = whole(zone.get("start", 0), field + ".start", 0, size - 1)
        count = whole(zone.get("count", size - start), field + ".count", 1, size - start)
        for other_name, other in zones.items():
            if other_name == name or not is_stored and naming.spelling(name, (other_name,)):
                raise invalid(field, "there is already a zone named " + other_name)
            end = other["start"] + other["count"]
            if other["output"] == output and start < end and other["start"] < start + count:
                raise invalid(
                    field, "overlaps %s, which has pixels %d to %d" % (other_name, other["start"], end - 1)
                )
        reverse = flag(zone.get("reverse", False), field + ".reverse")
        zones[name] = {"output": output, "start": start, "count": count, "reverse": reverse}
    return zones


def _check_power(config: dict[str, Any]) -> None:
    idle: dict[str, float] = {}
    budgets = {}
    full = 0
    for at, part in enumerate(parts_of(config)):
        output = config["outputs"][at]
        if "series" not in part:
            field = "outputs[%d].max_milliamps" % at if "max_milliamps" in output else "max_milliamps"
            budgets[field] = output.get("max_milliamps", config["max_milliamps"])
            idle[field] = idle.get(field, 0) + part["idle_milliamps"] * output["count"]
            full += sum(part["milliamps"].values()) * output["count"]
    for field, dark in idle.items():
        if budgets[field] < dark:
            cause = (
                "%d mA is below the %.1f mA that these LEDs draw when dark; set it to your supply's rating"
            )
            raise invalid(field, cause % (budgets[field], dark))
    if full > _MAX_FULL_MILLIAMPS:
        raise invalid("outputs", "these LEDs could draw %d A, more than one board can manage" % (full / 1000))
