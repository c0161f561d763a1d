"""WLED's older API, which buttons and bookmarks use: `/win&A=128&PL=3`, answered in XML."""

from firmware.control import salvage
from firmware.net.wled import commands
from firmware.net.wled.state import state
from firmware.text.checks import MAX_QUOTED, invalid, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.facade import Facade

# Each key, and where its value goes in a JSON state.
_PLACES = (
    " A:bri T:on PL:ps PS:psave LO:lor RB:rb NT:nl.tbri NF:nl.mode ND:nl.on"
    " SB:seg.bri SW:seg.on FX:seg.fx FP:seg.pal SX:seg.sx IX:seg.ix K:seg.cct SS:seg.id "
)
# These mean nothing with one segment and no sync.
_PASSED_OVER = ("", "SM", "SV", "NN", "IN")
_DIES = ("R", "G", "B", "W")
_REPLY = (
    '<?xml version="1.0" ?><vs><ac>%d</ac><cl>%d</cl><cl>%d</cl><cl>%d</cl><wv>%d</wv>'
    "<nl>%d</nl><fx>%d</fx><sx>%d</sx><ix>%d</ix><fp>%d</fp><ps>%d</ps><ds>%s</ds></vs>"
)


def obey(facade: Facade, keys: str) -> None:
    now = state(facade)
    now["seg"] = now["seg"][0]
    levels = list(now["seg"]["col"][0])
    given: dict[str, Any] = {"seg": {}, "nl": {}}
    undone = None
    for pair in keys.replace("%7E", "~").replace("%23", "#").split("&"):
        key, _, value = pair.partition("=")
        section, _, name = _PLACES.partition(" %s:" % key)[2].partition(" ")[0].rpartition(".")
        if name:
            if value[:1] == "~":
                value = _stepped(facade, name, now.get(section, now).get(name, 0), value[1:])
            given.get(section, given)[name] = "t" if (name, value) == ("on", "2") else value or 1
        elif key == "NL":
            given["nl"].update({"on": False} if value == "0" else {"on": True, "dur": value})
        elif key == "TT":
            given["tt"] = (whole(value, key, 0, 65_535) + 50) // 100
        elif key in _DIES:
            levels[_DIES.index(key)] = value
            given["seg"]["col"] = [levels]
        elif key == "CL":
            given["seg"]["col"] = [_hex_color(value)]
        elif key not in _PASSED_OVER:
            undone = invalid(key[:MAX_QUOTED], "is not in the part of the WLED API that Tungsten has")
    given = {key: value for key, value in given.items() if value != {}}
    if undone and not given:
        raise undone
    commands.obey(facade, given)
    if undone:
        salvage.left_undone(undone)


def _stepped(facade: Facade, name: str, now: int, amount: str) -> str:
    """`~10` adds ten, and stops at the end. `~` and `~-` go round, by one."""
    if name == "ps":
        options = [number for number, _ in facade.presets.described()] or [-1]
    else:
        options = list(range({"fx": facade.effects.count, "pal": facade.palettes.count}.get(name, 256)))
    at = options.index(now) if now in options else -1
    if amount in ("", "-"):
        return str(options[(at + int(amount + "1")) % len(options)])
    return str(options[min(max(at + whole(amount, name, -255, 255), 0), len(options) - 1)])


def _hex_color(value: str) -> str:
    """From a number for WWRRGGBB, in hex after `h` or `#`, to JSON's RRGGBBWW."""
    try:
        digits = "%08x" % (int(value[1:], 16) if value[:1] in "#hH" else int(value))
    except ValueError:
        raise invalid("CL", "must be a colour such as hFF8800")
    return digits[2:] + digits[:2]


def reply(facade: Facade) -> str:
    now = state(facade)
    segment = now["seg"][0]
    name = facade.device.config["name"].replace("&", "&amp;").replace("<", "&lt;")
    look = (
        now["nl"]["on"],
        segment["fx"],
        segment["sx"],
        segment["ix"],
        segment["pal"],
        max(now["ps"], 0),
        name,
    )
    return str(_REPLY % ((now["on"] * now["bri"],) + segment["col"][0] + look))
