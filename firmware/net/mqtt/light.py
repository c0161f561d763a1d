"""Commands and state in the words of Home Assistant's JSON light. Loaded only while they are flowing."""

import json

from firmware.color import notation
from firmware.store import files
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid, real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director
    from firmware.net.mqtt.service import Session


def to_state(snapshot: dict[str, Any]) -> str:
    color = notation.target(snapshot["color"])
    if len(color) == 1:
        mode = '"color_temp","color_temp":%d' % color
    else:
        if len(color) != 3:
            color = files.borrow("firmware.color.swatch").rgb(color)
        mode = '"rgb","color":{"r":%d,"g":%d,"b":%d}' % color
    values = [json.dumps(snapshot[key]) for key in ("brightness", "effect", "scene", "playlist")]
    return '{"state":"%s","color_mode":%s,"brightness":%s,"effect":%s,"scene":%s,"playlist":%s}' % tuple(
        ["ON" if snapshot["on"] and snapshot["brightness"] else "OFF", mode] + values
    )


def to_command(payload: bytes, brightness: int) -> dict[str, Any]:
    """Home Assistant's keys become ours. Any others are ours already."""
    given = fields(jsontext.parse(payload, "message"), "")
    if "state" in given:
        given["on"] = str(given.pop("state")).lower()
        if given["on"] == "on" and not brightness:
            given.setdefault("brightness", 255)
    color = given.get("color")
    if isinstance(color, dict) and "r" in color:
        given["color"] = [color.get(die) for die in "rgb"]
    if "color_temp" in given:
        given["color"] = str(given.pop("color_temp"))
    for theirs, ours in (("transition", "transition_ms"), ("flash", "duration_ms")):
        if theirs in given:
            given[ours] = round(real(given.pop(theirs), theirs, 0, 86_400) * 1000)
            if theirs == "flash":
                given.update(json.loads('{"on":true,"effect":"breathe","period":1000,"floor":0}'))
    return given


def obey(director: Director, key: bytes, payload: bytes | None) -> str:
    """Act on a message to the topic that ends in `key`. Returns why not, if it cannot."""
    try:
        if payload is None:
            raise invalid("message", "is over 2 KB long, and was skipped")
        if key == b"set":
            director.command(to_command(payload, director.lasting["brightness"]))
        else:
            director.command({key.decode(): payload.decode().strip(), "restart": True})
    except UnicodeError:
        return "message: is not UTF-8"
    except Invalid as error:
        return str(error)
    return ""


async def catch_up(session: Session) -> None:
    """Publish whatever the broker has yet to hear."""
    device = session.device
    if session.announced != device.library_version:
        session.announced = device.library_version
        session.sent = None
        await files.borrow("firmware.net.mqtt.discovery").announce(session)
    if session.heard:
        await files.borrow("firmware.net.mqtt.discovery").withdraw(session)
    state = device.director.snapshot()
    if state != session.sent:
        session.sent = state
        await session.client.publish(session.topic + "/state", to_state(state))
    if session.reply:
        reply, session.reply = session.reply, ""
        await session.client.publish(session.topic + "/error", reply, False)
