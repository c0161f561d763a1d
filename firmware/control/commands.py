"""Checks a command, and works out what it would change without changing anything."""

from firmware.color import notation
from firmware.control.change import MAX_ELAPSED_MS, MAX_MS
from firmware.engine import catalog, looks
from firmware.store import scenes
from firmware.text.checks import fields, flag, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from firmware.control.change import Change
    from firmware.engine.looks import Look


def check_scene(value: Any, zone_names: Collection[str]) -> dict[str, Any]:
    """A scene, tidied for storing."""
    given = fields(value, "")
    scene: dict[str, Any] = {}
    for key, most in (("brightness", looks.MAX_LEVEL), ("transition_ms", MAX_MS), ("duration_ms", MAX_MS)):
        number = given.pop(key, None)
        if number is not None:
            scene[key] = whole(number, key, 0, most)
    if not flag(given.pop("on", True), "on"):
        scene["on"] = False
    # A copy of the state, or of a stored file, can be saved as it is.
    for key in ("scene", "playlist", "sleep_ms", "live", "version"):
        given.pop(key, None)
    scene.update(looks.merge({}, given, zone_names))
    return scene


def _take_ms(given: dict[str, Any], key: str, most: int = MAX_MS) -> int | None:
    value = given.pop(key, None)
    return None if value is None else whole(value, key, 0, most)


def _is_black(look: Look) -> bool:
    is_plain = look.get("effect") == looks.DEFAULT_EFFECT and not (look.get("layers") or look.get("zones"))
    return is_plain and "color" in look and not any(notation.target(look["color"]))


def read(
    change: Change, given: dict[str, Any], restart: bool, is_on: bool, zone_names: Collection[str]
) -> None:
    """Fill in `change`. Each step takes its own keys out of the command.

    `is_on` is what the state reports, which a timed scene or a stream can make differ from our own.
    """
    old_look = change.state["look"]
    change.elapsed_ms = _take_ms(given, "elapsed_ms", MAX_ELAPSED_MS)
    if restart:
        change.elapsed_ms = change.elapsed_ms or 0
    if (live := given.pop("live", None)) is not None:
        change.live = flag(live, "live")
    change.sleep_ms = _take_ms(given, "sleep_ms")
    _take_playlist(change, given)
    scene_name = given.pop("scene", None)
    is_pick = flag(given.pop("pick", False), "pick") and ("color" in given or "effect" in given)
    if scene_name is not None:
        _add_scene(change, given, check_scene(scenes.get("scene", scene_name), zone_names))
    elif is_pick:
        _clear_the_way(change, given)
    change.moves_light = bool(given) or change.on is not None or change.elapsed_ms is not None
    _take_times(change, given)
    _take_power(change, given, is_on)
    change.sets_look = bool(given or change.playlist_to_start)
    if given:
        change.state["look"] = looks.merge(old_look if scene_name is None else {}, given, zone_names)
    elif change.on and _is_black(old_look):
        change.state["look"] = {"effect": looks.DEFAULT_EFFECT}
    if scene_name is not None or is_pick or change.state["look"] != old_look:
        change.state["scene"] = scene_name
        # A lasting look of the user's own choice ends the playlist.
        if not (change.from_playlist or change.playlist_to_start or change.duration_ms):
            change.playlist_name = None


def _take_playlist(change: Change, given: dict[str, Any]) -> None:
    if "playlist" not in given:
        return
    name = given.pop("playlist")
    if name is not None and (change.elapsed_ms is not None or name != change.playlist_name):
        from firmware.control.playlist import Playlist

        change.playlist_to_start = Playlist(name, change.elapsed_ms or 0)
        change.on = True
    change.playlist_name = name


def _add_scene(change: Change, given: dict[str, Any], scene: dict[str, Any]) -> None:
    """A scene replaces the whole look, and fills in the keys that the command leaves out."""
    change.elapsed_ms = change.elapsed_ms or 0
    # A playlist goes on in the dark while the light is off.
    if not change.from_playlist:
        change.on = True
    for key, value in scene.items():
        given.setdefault(key, value)


def _clear_the_way(change: Change, given: dict[str, Any]) -> None:
    """Take away whatever would hide the colour or the effect that a person has picked."""
    given.setdefault("layers", None)
    given.setdefault("zones", None)
    effect = catalog.module(change.state["look"].get("effect", looks.DEFAULT_EFFECT))
    if hasattr(effect, "PALETTE"):  # which it draws from, and not from the colour
        given.setdefault("effect", looks.DEFAULT_EFFECT)


def _take_times(change: Change, given: dict[str, Any]) -> None:
    transition_ms = _take_ms(given, "transition_ms")
    if transition_ms is not None:
        change.transition_ms = transition_ms
    if duration_ms := _take_ms(given, "duration_ms"):
        change.duration_ms = max(duration_ms - (change.elapsed_ms or 0), 1)


def _take_power(change: Change, given: dict[str, Any], is_on: bool) -> None:
    state = change.state
    if "on" in given:
        on = given.pop("on")
        change.on = not is_on if str(on).strip().lower() == "toggle" else flag(on, "on")
    if change.on is not None:
        state["on"] = change.on
    if "brightness" in given:
        was_zero = not state["brightness"]
        state["brightness"] = whole(given.pop("brightness"), "brightness", 0, looks.MAX_LEVEL)
        if was_zero or not state["brightness"]:
            change.on = state["on"] and state["brightness"] > 0
    elif change.on and not state["brightness"]:
        state["brightness"] = looks.MAX_LEVEL
