"""Checks a command, and works out what it would change without changing anything."""

from firmware.color import notation
from firmware.engine import catalog, looks
from firmware.store import scenes
from firmware.text.checks import fields, flag, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from firmware.control.playlist import Playlist
    from firmware.engine.looks import Look

    # `on`, `brightness`, `look`, and the name of its `scene` while that is unchanged.
    State = dict[str, Any]

MAX_MS = 86_400_000
MAX_ELAPSED_MS = 1_000_000_000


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


class Change:
    """It starts as no change. Each step of `read` takes its own keys out of the command."""

    def __init__(
        self, state: State, playlist_name: str | None, transition_ms: int, from_playlist: bool
    ) -> None:
        self.state = dict(state)
        self.playlist_name = playlist_name
        self.from_playlist = from_playlist
        self.playlist_to_start: Playlist | None = None
        self.transition_ms = transition_ms
        self.duration_ms = 0
        # Each of these stays None unless the command says something of it.
        self.elapsed_ms: int | None = None
        self.sleep_ms: int | None = None
        self.live: bool | None = None
        self.on: bool | None = None
        self.sets_look = False
        # A command that only sets a timer, say, leaves a transition as it is.
        self.moves_light = False

    def read(self, given: dict[str, Any], restart: bool, is_on: bool, zone_names: Collection[str]) -> None:
        """`is_on` is what the state reports, which a timed scene or a stream can make differ from our own."""
        old_look = self.state["look"]
        self.elapsed_ms = _take_ms(given, "elapsed_ms", MAX_ELAPSED_MS)
        if restart:
            self.elapsed_ms = self.elapsed_ms or 0
        if (live := given.pop("live", None)) is not None:
            self.live = flag(live, "live")
        self.sleep_ms = _take_ms(given, "sleep_ms")
        self._take_playlist(given)
        scene_name = given.pop("scene", None)
        is_pick = flag(given.pop("pick", False), "pick") and ("color" in given or "effect" in given)
        if scene_name is not None:
            self._add_scene(given, check_scene(scenes.get("scene", scene_name), zone_names))
        elif is_pick:
            self._clear_the_way(given)
        self.moves_light = bool(given) or self.on is not None or self.elapsed_ms is not None
        self._take_times(given)
        self._take_power(given, is_on)
        self.sets_look = bool(given or self.playlist_to_start)
        if given:
            self.state["look"] = looks.merge(old_look if scene_name is None else {}, given, zone_names)
        elif self.on and _is_black(old_look):
            self.state["look"] = {"effect": looks.DEFAULT_EFFECT}
        if scene_name is not None or is_pick or self.state["look"] != old_look:
            self.state["scene"] = scene_name
            # A lasting look of the user's own choice ends the playlist.
            if not (self.from_playlist or self.playlist_to_start or self.duration_ms):
                self.playlist_name = None

    def _take_playlist(self, given: dict[str, Any]) -> None:
        if "playlist" not in given:
            return
        name = given.pop("playlist")
        if name is not None and (self.elapsed_ms is not None or name != self.playlist_name):
            from firmware.control.playlist import Playlist

            self.playlist_to_start = Playlist(name, self.elapsed_ms or 0)
            self.on = True
        self.playlist_name = name

    def _add_scene(self, given: dict[str, Any], scene: dict[str, Any]) -> None:
        """A scene replaces the whole look, and fills in the keys that the command leaves out."""
        self.elapsed_ms = self.elapsed_ms or 0
        # A playlist goes on in the dark while the light is off.
        if not self.from_playlist:
            self.on = True
        for key, value in scene.items():
            given.setdefault(key, value)

    def _clear_the_way(self, given: dict[str, Any]) -> None:
        """Take away whatever would hide the colour or the effect that a person has picked."""
        given.setdefault("layers", None)
        given.setdefault("zones", None)
        effect = catalog.module(self.state["look"].get("effect", looks.DEFAULT_EFFECT))
        if hasattr(effect, "PALETTE"):  # which it draws from, and not from the colour
            given.setdefault("effect", looks.DEFAULT_EFFECT)

    def _take_times(self, given: dict[str, Any]) -> None:
        transition_ms = _take_ms(given, "transition_ms")
        if transition_ms is not None:
            self.transition_ms = transition_ms
        if duration_ms := _take_ms(given, "duration_ms"):
            self.duration_ms = max(duration_ms - (self.elapsed_ms or 0), 1)

    def _take_power(self, given: dict[str, Any], is_on: bool) -> None:
        state = self.state
        if "on" in given:
            on = given.pop("on")
            self.on = not is_on if str(on).strip().lower() == "toggle" else flag(on, "on")
        if self.on is not None:
            state["on"] = self.on
        if "brightness" in given:
            was_zero = not state["brightness"]
            state["brightness"] = whole(given.pop("brightness"), "brightness", 0, looks.MAX_LEVEL)
            if was_zero or not state["brightness"]:
                self.on = state["on"] and state["brightness"] > 0
        elif self.on and not state["brightness"]:
            state["brightness"] = looks.MAX_LEVEL
