"""Turns a WLED `state` into our command. As in WLED, a key that means nothing here is passed over."""

from micropython import const

from firmware.chip.wire import keep_up
from firmware.color import swatch
from firmware.net.wled.controls import intensity_slider, speed_slider, to_kelvin
from firmware.net.wled.state import WHITE
from firmware.text.checks import fields, flag, invalid, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.facade import Facade

_REFUSED_KEYS = ("psave", "pdel", "rb", "playlist")
_MAX_SEGMENTS = const(32)
_MAX_CCT = const(15_000)
_MAX_TENTHS = const(65_535)
_MAX_NIGHT_MINUTES = const(1440)
_MAX_PRESET = const(65_535)


def obey(facade: Facade, value: Any) -> bool:
    """Returns whether the client asks for the state. If it raises Invalid, nothing has changed."""
    director = facade.device.director
    given = fields(value, "")
    try:
        translation = _Translation(facade, given)
        if translation.command:
            director.command(translation.command)
    finally:
        director.forget_unused()
    if translation.controls != facade.controls:
        facade.controls = translation.controls
        director.notify()
    return bool(given.get("v"))


class _Translation:
    """The `command` that a client's state stands for, and the `controls` as it would leave them."""

    def __init__(self, facade: Facade, given: dict[str, Any]) -> None:
        for key in _REFUSED_KEYS:
            if given.get(key):
                raise invalid(key, "the WLED API only controls the light; use Tungsten's own page", 403)
        self.command: dict[str, Any] = {}
        self.controls = facade.controls.copy()
        self._facade = facade
        self._director = facade.device.director
        segment = _first_segment(given.get("seg", []))
        self._read_color(segment)
        keep_up()
        self._read_effect(segment)
        self._read_brightness(given, segment)
        self._read_power(given, segment)
        self._read_transition(given)
        self._read_night_light(fields(given.get("nl", {}), "nl"))
        if self.command.get("on") and not self._director.lasting["brightness"]:
            self.command.setdefault("brightness", 255)
        self._read_preset(given)

    def _read_color(self, segment: dict[str, Any]) -> None:
        colors = sequence(segment.get("col", []), "seg.col", 0, 3)
        color = _rgbw(colors[0]) if colors and colors[0] != [] else None
        if "cct" in segment and color in (None, WHITE):
            self.command["color"] = to_kelvin(whole(segment["cct"], "seg.cct", 0, _MAX_CCT))
        elif color:
            if not color[3]:
                color = color[:3]
            elif not all(mixer.white for mixer in self._director.engine.mixers):
                color = swatch.rgb(color)
            self.command["color"] = color

    def _read_effect(self, segment: dict[str, Any]) -> None:
        command, controls = self.command, self.controls
        effects, palettes = self._facade.effects, self._facade.palettes
        if "fx" in segment:
            command["effect"] = effects.name(whole(segment["fx"], "seg.fx", 0, effects.count - 1))
        if "pal" in segment:
            number = whole(segment["pal"], "seg.pal", 0, palettes.count - 1)
            command["palette"] = palettes.name(number) if number else None
        if "sx" in segment:
            controls.speed = whole(segment["sx"], "seg.sx", 0, 255)
            command["speed"] = speed_slider().value(controls.speed)
        if "ix" in segment:
            if slider := intensity_slider(command.get("effect", self._director.lasting["look"]["effect"])):
                controls.intensity = whole(segment["ix"], "seg.ix", 0, 255)
                command[slider.key] = slider.value(controls.intensity)

    def _read_brightness(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        """A level of 0 switches off, and leaves the brightness as it is."""
        if "bri" not in given and "bri" not in segment:
            return
        controls = self.controls
        master, share = controls.levels(self._director.lasting["brightness"])
        master = whole(given.get("bri", master), "bri", 0, 255)
        share = whole(segment.get("bri", share), "seg.bri", 0, 255)
        if master and share:
            controls.master, controls.segment = master, share
            self.command["brightness"] = controls.brightness()
            if "bri" in given:
                self.command["on"] = True
        else:
            self.command["on"] = False

    def _read_power(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        """The light is on only if nothing in the state switches it off."""
        for section in (segment, given):
            if "on" in section:
                on = not self._director.lasting["on"] if section["on"] == "t" else flag(section["on"], "on")
                self.command["on"] = on and self.command.get("on", True)

    def _read_transition(self, given: dict[str, Any]) -> None:
        if "transition" in given:
            self.controls.transition_tenths = whole(given["transition"], "transition", 0, _MAX_TENTHS)
        tenths = given.get("tt", self.controls.transition_tenths)
        if tenths is not None:
            self.command["transition_ms"] = 100 * whole(tenths, "tt", 0, _MAX_TENTHS)

    def _read_night_light(self, night: dict[str, Any]) -> None:
        if "dur" in night:
            self.controls.night_minutes = whole(night["dur"], "nl.dur", 1, _MAX_NIGHT_MINUTES)
        if "on" in night or "dur" in night and self._director.sleep_ms:
            if flag(night.get("on", True), "nl.on"):
                self.command["sleep_ms"] = self.controls.night_minutes * 60_000
                self.command.setdefault("on", True)
            else:
                self.command["sleep_ms"] = 0

    def _read_preset(self, given: dict[str, Any]) -> None:
        number = whole(given.get("ps", -1), "ps", -1, _MAX_PRESET)
        if number > 0:
            kind, name = self._facade.presets.find(number)
            self.command.update({kind: name, "restart": True})


def _first_segment(listed: Any) -> dict[str, Any]:
    """The one with id 0, which is the only one that we have."""
    segments = [listed] if isinstance(listed, dict) else sequence(listed, "seg", 0, _MAX_SEGMENTS)
    first: dict[str, Any] = {}
    for at, item in enumerate(segments):
        segment = fields(item, "seg")
        if segment.get("id", at) == 0:
            first = segment
    return first


def _rgbw(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        try:
            value = list(bytes.fromhex(value))
        except ValueError:
            raise invalid("seg.col[0]", "must be a list of levels, or 6 or 8 hex digits")
    levels = tuple(whole(level, "seg.col[0]", 0, 255) for level in sequence(value, "seg.col[0]", 3, 4))
    return levels if len(levels) == 4 else levels + (0,)
