"""Turns a WLED `state` into our command. As in WLED, a key that means nothing here is passed over."""

import json

from firmware.store import files
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, flag, invalid, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device


def kelvin(cct: int) -> int:
    """The roundest temperature that Home Assistant sends as `cct`. A number above 255 is kelvin already."""
    if cct > 255:
        return cct
    least = 2000 - -cct * 4535 // 255
    for step in (100, 50, 10):
        rounded = least + -least % step
        if (rounded - 2000) * 255 // 4535 == cct:
            break
    return min(rounded, 6535)


def _color(value: Any) -> list[int]:
    """R, G, B and W."""
    if isinstance(value, str):
        try:
            value = list(bytes.fromhex(value))
        except ValueError:
            raise invalid("seg.col[0]", "must be a list of levels, or 6 or 8 hex digits")
    return ([whole(level, "seg.col[0]", 0, 255) for level in sequence(value, "seg.col[0]", 3, 4)] + [0])[:4]


def _look(device: Device, memo: dict[str, Any], segment: dict[str, Any], state: Any) -> dict[str, Any]:
    look: dict[str, Any] = {}
    colors = sequence(segment.get("col", []), "seg.col", 0, 3)
    color = _color(colors[0]) if colors and colors[0] != [] else None
    if "cct" in segment and color in (None, [0, 0, 0, 255]):
        look["color"] = kelvin(whole(segment["cct"], "seg.cct", 0, 15000))
    elif color:
        if not color[3]:
            color.pop()
        elif not all(mixer.white for mixer in device.director.engine.mixers):
            color = files.borrow("firmware.color.swatch").rgb(color)
        look["color"] = color
    if "fx" in segment:
        names = state.effects(memo)
        look["effect"] = names[whole(segment["fx"], "seg.fx", 0, len(names) - 1)]
    if "pal" in segment:
        names = [None] + state.palettes(memo)[1:]
        look["palette"] = names[whole(segment["pal"], "seg.pal", 0, len(names) - 1)]
    effect = look.get("effect", device.director.lasting["look"]["effect"])
    for theirs, ours, low, middle, high in state.sliders(effect):
        if theirs in segment:
            memo[theirs] = whole(segment[theirs], "seg." + theirs, 0, 255)
            look[ours] = state.slide(memo[theirs], low, middle, high)
    return look


def _translate(device: Device, memo: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    director = device.director
    state = files.borrow("firmware.net.wled.state")
    for key in "psave pdel rb playlist".split():
        if given.get(key):
            raise invalid(key, "the WLED API only controls the light; use Tungsten's own page", 403)
    segment: dict[str, Any] = {}
    listed = given.get("seg", [])
    for at, item in enumerate([listed] if isinstance(listed, dict) else sequence(listed, "seg", 0, 32)):
        item = fields(item, "seg")
        if item.get("id", at) == 0:
            segment = item
    command = _look(device, memo, segment, state)

    brightness = director.lasting["brightness"]
    if "bri" in given or "bri" in segment:
        master, share = state.levels(brightness, memo)
        master = whole(given.get("bri", master), "bri", 0, 255)
        share = whole(segment.get("bri", share), "seg.bri", 0, 255)
        if master and share:
            brightness = command["brightness"] = -(-master * share // 255)
            memo["bri"] = master, share, brightness
        if "bri" in given or not share:
            command["on"] = master * share > 0
    dark = command.get("on") is False
    for section in (segment, given):
        if "on" in section:
            on = not director.lasting["on"] if section["on"] == "t" else flag(section["on"], "on")
            dark = dark or not on
            command["on"] = not dark

    if "transition" in given:
        memo["transition"] = whole(given["transition"], "transition", 0, 65535)
    tenths = given.get("tt", memo.get("transition"))
    if tenths is not None:
        command["transition_ms"] = 100 * whole(tenths, "tt", 0, 65535)
    night = fields(given.get("nl", {}), "nl")
    if "dur" in night:
        memo["dur"] = whole(night["dur"], "nl.dur", 1, 1440)
    if "on" in night or "dur" in night and director.sleep_ms:
        command["sleep_ms"] = flag(night.get("on", True), "nl.on") * memo.get("dur", 60) * 60_000
        if command["sleep_ms"]:
            command.setdefault("on", True)
    if command.get("on") and not brightness:
        command["brightness"] = 255
    preset = whole(given.get("ps", -1), "ps", -1, 65535)
    if preset > 0:
        kind, name = files.borrow("firmware.net.wled.presets").find(preset)
        command.update({kind: name, "restart": True})
    return command


def obey(device: Device, memo: dict[str, Any], value: Any) -> bool:
    """Returns whether the client asks for the state. If it raises Invalid, nothing has changed."""
    given = fields(value, "")
    changed = dict(memo)
    try:
        command = _translate(device, changed, given)
        if command:
            device.director.command(command)
    finally:
        device.director.forget_unused()
    if changed != memo:
        memo.update(changed)
        device.director.notify()
    return bool(given.get("v"))


def reply(device: Device, memo: dict[str, Any], message: bytes) -> list[str]:
    """For a WebSocket, which hears of the change by itself."""
    try:
        if obey(device, memo, jsontext.parse(message, "message")):
            return [files.borrow("firmware.net.wled.state").both(device, memo)]
    except Invalid as error:
        return [json.dumps({"error": str(error)})]
    return []
