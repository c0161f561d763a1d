"""Checks a command, and works out what it would change without changing anything."""

from firmware.engine import looks
from firmware.store import scenes
from firmware.text.checks import fields, flag, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from firmware.control.playlist import Playlist

    # `on`, `brightness`, `look`, and the name of its `scene` while that is unchanged.
    State = dict[str, Any]

MAX_MS = 86_400_000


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
    for key in ("scene", "playlist", "sleep_ms", "version"):
        given.pop(key, None)
    scene.update(looks.merge({}, given, zone_names))
    return scene


def _take_ms(given: dict[str, Any], key: str) -> int | None:
    value = given.pop(key, None)
    return None if value is None else whole(value, key, 0, MAX_MS)


class Change:
    """It starts as no change. Each step of `read` takes its own keys out of the command."""

    def __init__(
        self, state: State, playlist_name: str | None, transition_ms: int, from_playlist: bool
    ) -> None:
        self.state = dict(state)
        self.playlist_name = playlist_name
        self.from_playlist = from_playlist
        self.playlist_to_start: Playlist | None = None
        self.restart = False
        self.transition_ms = transition_ms
        self.duration_ms = 0
        self.sleep_ms: int | None = None

    def read(self, given: dict[str, Any], restart: bool, zone_names: Collection[str]) -> None:
        self.restart = restart
        old_look = self.state["look"]
        self._take_playlist(given)
        scene_name = given.pop("scene", None)
        if scene_name is not None:
            self._add_scene(given, check_scene(scenes.get("scene", scene_name), zone_names))
        self._take_times(given)
        self._take_power(given)
        if given:
            self.state["look"] = looks.merge(self.state["look"], given, zone_names)
        if scene_name is not None or self.state["look"] != old_look:
            self.state["scene"] = scene_name
            # A lasting look of the user's own choice ends the playlist.
            if not (self.from_playlist or self.playlist_to_start or self.duration_ms):
                self.playlist_name = None

    def _take_playlist(self, given: dict[str, Any]) -> None:
        if "playlist" not in given:
            return
        name = given.pop("playlist")
        if name is not None and (self.restart or name != self.playlist_name):
            from firmware.control.playlist import Playlist

            self.playlist_to_start = Playlist(name)
            self.state["on"] = True
        self.playlist_name = name

    def _add_scene(self, given: dict[str, Any], scene: dict[str, Any]) -> None:
        """A scene replaces the whole look, and fills in the keys that the command leaves out."""
        self.state["look"] = {}
        self.restart = True
        # A playlist goes on in the dark while the light is off.
        if not self.from_playlist:
            self.state["on"] = True
        for key, value in scene.items():
            given.setdefault(key, value)

    def _take_times(self, given: dict[str, Any]) -> None:
        transition_ms = _take_ms(given, "transition_ms")
        if transition_ms is not None:
            self.transition_ms = transition_ms
        self.duration_ms = _take_ms(given, "duration_ms") or 0
        self.sleep_ms = _take_ms(given, "sleep_ms")

    def _take_power(self, given: dict[str, Any]) -> None:
        if "on" in given:
            on = given.pop("on")
            self.state["on"] = not self.state["on"] if on == "toggle" else flag(on, "on")
        if "brightness" in given:
            self.state["brightness"] = whole(given.pop("brightness"), "brightness", 0, looks.MAX_LEVEL)
