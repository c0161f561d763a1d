"""Turns a WLED `state` into our command. What cannot be done here is reported, and the rest is done."""

from micropython import const

from firmware.chip import unloading
from firmware.chip.wire import keep_up
from firmware.color import swatch
from firmware.control import salvage
from firmware.net.wled.controls import intensity_slider, speed_slider, to_kelvin
from firmware.net.wled.state import UNUSED_SLIDER, WHITE
from firmware.text.checks import Invalid, fields, flag, invalid, sequence, whole, without_nulls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.net.wled.facade import Facade

# With none but these, a command needs none of the rare modules.
_USUAL_KEYS = ("on", "bri", "tt", "transition", "ps", "v", "seg", "col", "cct", "fx", "pal", "sx", "ix")
_RARE_MODULES = ("net.wled.echo", "net.wled.live", "net.wled.night", "net.wled.unserved")
_WHITE_DIE = (0, 0, 0, 255)
_MAX_SEGMENTS = const(32)
_MIN_CCT = const(-56)  # 1000 K
_MAX_CCT = const(15_000)
_MAX_NUMBER = const(65_535)
_FORBIDDEN = const(403)
# Home Assistant sets a brightness in two commands: the segment's to full, and then the master's.
_SECOND_HALF = "second half"
_SECOND_HALF_MS = const(2000)


def obey(facade: Facade, value: Any) -> Invalid | None:
    """Returns what was left undone. Raises Invalid if the command is malformed or none of it can be done."""
    translation = Translation(facade)
    try:
        translation.read(without_nulls(fields(value, "")))
        return translation.carry_out()
    finally:
        facade.device.director.forget_unused()
        unloading.forget_all(_RARE_MODULES)


class Translation:
    """`read` checks a client's state and changes nothing. It leaves all that `carry_out` needs."""

    def __init__(self, facade: Facade) -> None:
        self.facade = facade
        self.director = facade.device.director
        self.command: dict[str, Any] = {}
        self.controls = facade.controls.copy()
        # What is done once the command has been, and what cannot be done at all.
        self.steps: list[Callable[[], object]] = []
        self.undone: Invalid | None = None
        self._manner: dict[str, int] = {}
        self._intensity: int | None = None

    def read(self, given: dict[str, Any]) -> None:
        segment = self._only_segment(given.get("seg", []))
        if "pl" in given or "stop" in segment:
            from firmware.net.wled import echo

            echo.keep_news(self, given, segment)
        self._read_transition(given)
        self._read_color(segment)
        keep_up()
        self._read_effect(segment)
        self._join_halves(given, segment)
        self._read_brightness(given, segment)
        self._read_power(given, segment)
        self._read_preset(given)
        for key in list(given) + list(segment):
            if key not in _USUAL_KEYS:
                return self._read_the_unusual(given, segment)

    def carry_out(self) -> Invalid | None:
        facade = self.facade
        is_done = bool(self.command or self.steps)
        if self.command:
            self.undone = salvage.command(self.director, dict(self.command, **self._manner)) or self.undone
        if self._intensity is not None:
            is_done = self._set_intensity(self._intensity) or is_done
        if self.undone and not is_done:
            raise self.undone
        if self.controls != facade.controls:
            facade.controls = self.controls
            self.director.notify()
        for step in self.steps:
            step()
        if self.undone:
            salvage.left_undone(self.undone)
            if self.undone.status == _FORBIDDEN:
                raise invalid("", "%s. The rest was done" % self.undone, _FORBIDDEN)
        return self.undone

    def leave(self, field: str, cause: str, status: int = 400) -> None:
        self.undone = invalid(field, cause, status)

    def levels(self, value: Any, field: str) -> tuple[int, ...]:
        """R, G, B and W."""
        if isinstance(value, str):
            try:
                value = list(bytes.fromhex(value))
            except ValueError:
                raise invalid(field, "must be a list of levels, or 6 or 8 hex digits")
        return tuple([whole(level, field, 0, 255) for level in sequence(value, field, 3, 4)] + [0])[:4]

    def color(self, levels: tuple[int, ...]) -> tuple[int, ...]:
        """Ours: sRGB, or four drive levels if it asks for a white die that every output has."""
        if not levels[3]:
            return levels[:3]
        return levels if all(mixer.white for mixer in self.director.engine.mixers) else swatch.rgb(levels)

    def switch(self, value: Any, field: str, is_on: bool) -> bool:
        return not is_on if value == "t" else flag(value, field)

    def _only_segment(self, listed: Any) -> dict[str, Any]:
        segments = [listed] if isinstance(listed, dict) else sequence(listed, "seg", 0, _MAX_SEGMENTS)
        ours: dict[str, Any] = {}
        for at, item in enumerate(segments):
            keep_up()
            segment = without_nulls(fields(item, "seg"))
            if whole(segment.pop("id", at), "seg.id", -1, 255) <= 0:
                ours.update(segment)
            elif segment and segment.get("stop", 1) and segment.get("on", True):  # not just to be rid of it
                self.leave("seg.id", "all the outputs are segment 0; a scene's zones can divide them")
        return ours

    def _read_transition(self, given: dict[str, Any]) -> None:
        if "transition" in given:
            self.controls.transition_tenths = whole(given["transition"], "transition", 0, _MAX_NUMBER)
        tenths = given.get("tt", self.controls.transition_tenths)
        if tenths is not None:
            self._manner["transition_ms"] = 100 * whole(tenths, "tt", 0, _MAX_NUMBER)

    def _read_color(self, segment: dict[str, Any]) -> None:
        colors = sequence(segment.get("col", []), "seg.col", 0, 3)
        levels = None
        if colors and colors[0]:
            levels = self.levels(colors[0], "seg.col[0]")
            self.command["color"] = self.color(levels)
        if "cct" in segment and levels in (None, WHITE, _WHITE_DIE):
            self.command["color"] = to_kelvin(whole(segment["cct"], "seg.cct", _MIN_CCT, _MAX_CCT))
        for other in colors[1:]:
            if other and any(self.levels(other, "seg.col")):
                self.leave("seg.col", "an effect takes one colour here, or a palette")

    def _read_effect(self, segment: dict[str, Any]) -> None:
        command, facade = self.command, self.facade
        for key, names, ours in (("fx", facade.effects, "effect"), ("pal", facade.palettes, "palette")):
            if key in segment:
                number = whole(segment[key], "seg." + key, 0, _MAX_NUMBER)
                if number < names.count:
                    command[ours] = names.name(number) if number else None
                else:
                    self.leave("seg." + key, "there is no %s %d; /json/%ss lists them" % (ours, number, ours))
        if "color" in command or "effect" in command:
            command["pick"] = True
        if "sx" in segment:
            self.controls.speed = whole(segment["sx"], "seg.sx", 0, 255)
            command["speed"] = speed_slider().value(self.controls.speed)
        if "ix" in segment:
            self._intensity = whole(segment["ix"], "seg.ix", 0, 255)

    def _set_intensity(self, place: int) -> bool:
        """After the command, which decides whose intensity it is."""
        effect = self.director.lasting["look"]["effect"]
        slider = intensity_slider(effect)
        if slider:
            self.director.command(dict(self._manner, **{slider.key: slider.value(place)}))
            self.controls.intensity = place
        elif place != UNUSED_SLIDER:
            self.leave("seg.ix", "%s has no intensity to set" % effect)
        return bool(slider)

    def _join_halves(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        """By itself the first half would flash at the old master's brightness, so it waits for the second."""
        facade = self.facade
        if "on" in given or "bri" in given:
            if facade.planned() == _SECOND_HALF:
                segment.setdefault("bri", 255)
        elif segment.get("on") is True and segment.get("bri") == 255:
            share = self.controls.levels(self.director.lasting["brightness"])[1]
            if share < 255 or not self.director.is_on():
                del segment["on"], segment["bri"]
                alone = {"on": True, "seg": {"bri": 255}, "tt": given.get("tt")}
                self.steps.append(
                    lambda: facade.plan(_SECOND_HALF, _SECOND_HALF_MS, lambda: obey(facade, alone))
                )

    def _read_brightness(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        """A level of 0 switches off, and leaves the brightness as it is."""
        if "bri" not in given and "bri" not in segment:
            return
        controls = self.controls
        master, share = controls.levels(self.director.lasting["brightness"])
        if "bri" in given:
            master = whole(given["bri"], "bri", 0, 255)
            self.command["on"] = True
        if "bri" in segment:
            share = whole(segment["bri"], "seg.bri", 0, 255)
        if master and share:
            controls.master, controls.segment = master, share
            self.command["brightness"] = controls.brightness()
        else:
            self.command["on"] = False

    def _read_power(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        """The light is on only if nothing in the state switches it off."""
        for section, field in ((segment, "seg.on"), (given, "on")):
            if "on" in section:
                on = self.switch(section["on"], field, self.director.is_on())
                self.command["on"] = on and self.command.get("on", True)

    def _read_preset(self, given: dict[str, Any]) -> None:
        number = whole(given.get("ps", -1), "ps", -1, _MAX_NUMBER)
        if number > 0:
            try:
                kind, name = self.facade.presets.find(number)
                self.command.update({kind: name, "restart": True})
            except Invalid as error:
                self.undone = error

    def _read_the_unusual(self, given: dict[str, Any], segment: dict[str, Any]) -> None:
        from firmware.net.wled import live, night, unserved

        keep_up()
        unserved.find(self, given, segment)
        live.read_stream_keys(self, given)
        live.read_painting(self, segment)
        night.read(self, fields(given.get("nl", {}), "nl"))
        if flag(given.get("rb", False), "rb"):
            self.steps.append(self.facade.device.restart)
