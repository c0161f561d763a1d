"""Works a config out to the plain numbers that start-up needs, so that they can be stored."""

from firmware.color import dies
from firmware.config import fitting, hostname, memory, plan, services, tidy
from firmware.config.validate import parts_of, validate
from firmware.led import timing
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.config.board import Board


def draw_up(
    config: dict[str, Any], parts: list[dict[str, Any]], board: Board | None = None
) -> dict[str, Any]:
    """A checked config, with each output's timing, currents, driver and mixer filled in."""
    blueprint = dict(config)
    blueprint.pop("parts", None)
    blueprint["fps"] = min(config["fps"], int(plan.wire_fps(config, parts, board)) + 1)
    blueprint["outputs"] = []
    for spec, part, driver in zip(config["outputs"], parts, plan.drivers(config, board)):
        mixer = dies.mixer_for(part, spec)
        output = dict(spec)
        output.update(driver)
        tick_ns = plan.tick_ns(config["chip"], driver)
        output["pulses"] = timing.pulses(part, spec["bit_ns"], tick_ns=tick_ns), timing.reset_us(part)
        output["mixer"] = mixer.dies, mixer.from_xyz, mixer.from_rgb, mixer.white, mixer.duv
        # A series string draws a constant current from a supply of its own, whatever it shows.
        share = 0 if "series" in part else 1000
        output["microamps"] = [round(part["milliamps"].get(die, 0) * share) for die in "grbw"]
        output["idle"] = round(part["idle_milliamps"] * share) * spec["count"]
        if not share:
            output["max_milliamps"] = 0
        blueprint["outputs"].append(output)
    return blueprint


def from_file(content: bytes | None, board: Board) -> dict[str, Any]:
    """Never raises: a config that cannot be used gives a board with no outputs, and an `error`."""
    raw: Any = {}
    try:
        if content is None:
            raise Invalid("config.json is missing: open the settings page, or run tungsten deploy")
        raw = jsontext.parse(content, "config.json")
        config = validate(raw, board.chip, is_stored=True)
        tidied = tidy.as_given(raw, config)
        left_off = fitting.trim(config, board)
        blueprint = draw_up(config, parts_of(config), board)
        # The lengths tell 1 from true.
        if tidied != raw or len(repr(tidied)) != len(repr(raw)):
            blueprint["tidy"] = tidied
        blueprint["trimmed"] = bool(left_off)
        if not fitting.has_room_for_layers(config, board):
            blueprint["no_layers"] = True
            left_off.append("layers")
        if not fitting.has_room_for_pages(config, board):
            blueprint["no_live_view"] = True
            left_off.append("the page's live view")
        if left_off:
            blueprint["error"] = "%s left off: there is not enough memory; %s" % (
                ", ".join(left_off),
                fitting.cure(board),
            )
    except Invalid as error:
        blueprint = {"name": "tungsten", "outputs": [], "zones": {}, "fps": 1, "max_milliamps": 0}
        blueprint.update({"error": str(error), "broken": True})
        try:
            # Whatever else is wrong, stay on the home network if that part is sound.
            given = fields(raw, "")
            blueprint.update(services.read({"wifi": given["wifi"]}))
            blueprint["name"] = str(given.get("name", "tungsten"))[:32]
        except (Invalid, KeyError):
            pass
    blueprint["hostname"] = hostname.of(blueprint["name"])
    return blueprint


def check(raw: dict[str, Any], board: Board, is_stored: bool = False) -> dict[str, Any]:
    """The config, tidied. Raises Invalid unless all of it can run on this board."""
    config = validate(raw, board.chip, is_stored)
    if left_off := fitting.trim(config, board):
        if left_off[0] in memory.PROTOCOLS:
            raise invalid(left_off[0], "will not fit in memory with the rest; " + fitting.cure(board))
        raise invalid("outputs", "there is no memory for %s; %s" % (left_off[0], fitting.cure(board)))
    return tidy.as_given(raw, config)
