"""Commands and state in the words of Home Assistant's JSON light."""

from micropython import const

from firmware.color import notation, swatch
from firmware.control import salvage
from firmware.text import jsontext
from firmware.text.checks import fields, flag, invalid, real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director
    from firmware.text.checks import Invalid

_MAX_SECONDS = const(86_400)
_NAMES = ("effect", "scene", "playlist")
_NO_EFFECT = ("none", "off", "")


def to_state(snapshot: dict[str, Any]) -> dict[str, Any]:
    state = {key: snapshot[key] for key in _NAMES + ("brightness",)}
    state["state"] = "ON" if snapshot["on"] else "OFF"
    color = _reported_color(snapshot)
    if len(color) == 1:
        state["color_mode"] = "color_temp"
        state["color_temp"] = color[0]
    else:
        state["color_mode"] = "rgb"
        state["color"] = dict(zip("rgb", color))
    return state


def _reported_color(snapshot: dict[str, Any]) -> tuple[float, ...]:
    """Kelvin or RGB, which only comes near to a point or to drive levels."""
    color = notation.target(snapshot["color"])
    return color if len(color) in (1, 3) else swatch.rgb(color)


def _to_command(payload: bytes, director: Director) -> dict[str, Any]:
    """Home Assistant's keys become ours. Any others are ours already."""
    command = fields(jsontext.parse(payload, "message"), "")
    if "state" in command:
        state = str(command.pop("state")).lower()
        command["on"] = state if state == "toggle" else flag(state, "state")
    color = command.get("color")
    if isinstance(color, dict) and "r" in color:
        command["color"] = [color.get(die) for die in "rgb"]
    if "effect" in command and str(command["effect"]).strip().lower() in _NO_EFFECT:
        command["effect"] = "solid"
    if command.pop("color_mode", None):  # which only our own state has
        _map_back(command, director.snapshot())
    if "color_temp" in command:
        command["color"] = notation.read(str(command.pop("color_temp")), "color_temp")
    if "transition" in command:
        command["transition_ms"] = _take_ms(command, "transition")
    if "flash" in command and (ms := _take_ms(command, "flash")):
        command.update({"on": True, "effect": "breathe", "period": 1000, "floor": 0, "duration_ms": ms})
    if "color" in command or "effect" in command:
        command.setdefault("pick", True)
    return command


def _map_back(command: dict[str, Any], snapshot: dict[str, Any]) -> None:
    """Leave what a client has picked in the state that it sends back, or else the look as we spell it."""
    is_same = True
    for key in _NAMES + ("color", "color_temp"):
        if key not in command:
            continue
        value = command[key]
        if key in _NAMES:
            repeats = value == snapshot[key]
        else:
            repeats = notation.target(notation.read(value, key)) == _reported_color(snapshot)
        if repeats:
            del command[key]
        else:
            is_same = False
    if is_same:
        command.update({key: snapshot[key] for key in _NAMES + ("color",)}, pick=False)


def _take_ms(command: dict[str, Any], key: str) -> int:
    return round(real(command.pop(key), key, 0, _MAX_SECONDS) * 1000)


def obey(director: Director, subtopic: str, payload: bytes | None) -> Invalid | None:
    """Act on a message to `set`, `scene` or `playlist`. Returns and raises as `salvage.command` does."""
    if payload is None:
        raise invalid("message", "is over 2 KB long, and was skipped")
    try:
        if subtopic == "set":
            return salvage.command(director, _to_command(payload, director))
        director.command({subtopic: payload.decode().strip(), "restart": True})
    except UnicodeError:
        raise invalid("message", "is not UTF-8")
    return None
