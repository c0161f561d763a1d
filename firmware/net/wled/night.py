"""WLED's night light: after some minutes, or over them, the light goes to another brightness."""

from micropython import const

from firmware.net.wled.state import NIGHT_LIGHT
from firmware.text.checks import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.commands import Translation
    from firmware.net.wled.facade import Facade

_WAIT = const(0)
_FADE_TO_SECOND_COLOR = const(2)
_SUN = const(3)
_MAX_MINUTES = const(1440)
_MAX_SUN_SECONDS = const(7200)
# Long enough for a frame at any rate.
_FRAME_MS = const(100)


def read(translation: Translation, night: dict[str, Any]) -> None:
    facade, controls, command = translation.facade, translation.controls, translation.command
    if not night:
        return
    if "dur" in night:
        controls.night_minutes = whole(night["dur"], "nl.dur", 1, _MAX_MINUTES)
    if "mode" in night:
        controls.night_mode = whole(night["mode"], "nl.mode", 0, _SUN)
    if "tbri" in night:
        controls.night_to = whole(night["tbri"], "nl.tbri", 0, 255)
    is_planned = facade.planned() == NIGHT_LIGHT
    is_running = is_planned or translation.director.sleep_ms > 0
    if not ("on" in night or is_running):
        return
    is_wanted = translation.switch(night.get("on", True), "nl.on", is_running)
    if is_planned and not is_wanted:
        _stop_here(facade, command)
    command["sleep_ms"] = 0
    if not is_wanted:
        return
    if controls.mode() == _FADE_TO_SECOND_COLOR:
        translation.leave("nl.mode", "there is no second colour, so only the brightness fades")
    if controls.mode() == _WAIT and not controls.night_to:
        command["sleep_ms"] = controls.night_minutes * 60_000
        if not translation.director.is_on():
            command.setdefault("on", True)
    else:
        translation.steps.append(lambda: _start(facade, "on" in command or "brightness" in command))


def _start(facade: Facade, has_moved: bool) -> None:
    director, controls = facade.device.director, facade.controls
    if has_moved:
        # A fade starts from what is showing, so the command's own brightness must be reached first.
        facade.plan(
            NIGHT_LIGHT, director.engine.transition_left_ms() + _FRAME_MS, lambda: _start(facade, False)
        )
        return
    ms = controls.night_minutes * 60_000
    goal = {"on": True, "brightness": controls.night_to} if controls.night_to else {"on": False}
    controls.night_from = director.lasting["brightness"] if director.is_on() else 0
    if controls.mode() == _WAIT:
        facade.plan(NIGHT_LIGHT, ms, lambda: director.command(goal))
        return
    if controls.mode() == _SUN:
        effect = "sunset" if director.is_on() else "sunrise"
        sun = {"effect": effect, "seconds": min(ms // 1000, _MAX_SUN_SECONDS), "palette": None, "speed": None}
        director.command(dict(sun, on=True, pick=True, restart=True))
    else:
        director.command(dict(goal, transition_ms=ms))
    facade.plan(NIGHT_LIGHT, ms, director.notify)


def _stop_here(facade: Facade, command: dict[str, Any]) -> None:
    """A fade stays at the brightness that it has reached, and the sun gives way to a steady light."""
    controls = facade.controls
    if controls.mode() == _SUN:
        command.setdefault("effect", None)
    elif controls.mode() != _WAIT and "brightness" not in command:
        left = facade.device.director.engine.transition_left_ms() / (controls.night_minutes * 60_000)
        command["brightness"] = max(
            round(controls.night_to + (controls.night_from - controls.night_to) * left), 1
        )
        command.setdefault("on", True)
