"""Commands and state in the words of Home Assistant's JSON light."""

from micropython import const

from firmware.color import notation, swatch
from firmware.text import jsontext
from firmware.text.checks import fields, invalid, real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director

_MAX_SECONDS = const(86_400)


def to_state(snapshot: dict[str, Any]) -> dict[str, Any]:
    state = {key: snapshot[key] for key in ("brightness", "effect", "scene", "playlist")}
    state["state"] = "ON" if snapshot["on"] and snapshot["brightness"] else "OFF"
    color = notation.target(snapshot["color"])
    if len(color) == 1:
        state["color_mode"] = "color_temp"
        state["color_temp"] = color[0]
    else:
        red, green, blue = color if len(color) == 3 else swatch.rgb(color)
        state["color_mode"] = "rgb"
        state["color"] = {"r": red, "g": green, "b": blue}
    return state


def to_command(payload: bytes, brightness: int) -> dict[str, Any]:
    """Home Assistant's keys become ours. Any others are ours already."""
    command = fields(jsontext.parse(payload, "message"), "")
    if "state" in command:
        command["on"] = str(command.pop("state")).lower()
        if command["on"] == "on" and not brightness:
            command.setdefault("brightness", 255)
    color = command.get("color")
    if isinstance(color, dict) and "r" in color:
        command["color"] = [color.get(die) for die in "rgb"]
    if "color_temp" in command:
        command["color"] = str(command.pop("color_temp"))
    if "transition" in command:
        command["transition_ms"] = _milliseconds(command.pop("transition"), "transition")
    if "flash" in command:
        command["duration_ms"] = _milliseconds(command.pop("flash"), "flash")
        command.update({"on": True, "effect": "breathe", "period": 1000, "floor": 0})
    return command


def _milliseconds(seconds: Any, field: str) -> int:
    return round(real(seconds, field, 0, _MAX_SECONDS) * 1000)


def obey(director: Director, subtopic: str, payload: bytes | None) -> None:
    """Act on a message to `set`, `scene` or `playlist`. Raises Invalid."""
    if payload is None:
        raise invalid("message", "is over 2 KB long, and was skipped")
    try:
        if subtopic == "set":
            director.command(to_command(payload, director.lasting["brightness"]))
        else:
            director.command({subtopic: payload.decode().strip(), "restart": True})
    except UnicodeError:
        raise invalid("message", "is not UTF-8")
