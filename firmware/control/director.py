"""The one command that every trigger becomes, and the state that it changes."""

import asyncio

from firmware.engine import catalog, looks
from firmware.engine.picture import DEFAULT_COLOR
from firmware.store import files
from firmware.text.checks import fields, flag, invalid, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.engine.engine import Engine

    State = dict[str, Any]

DEFAULT_TRANSITION_MS = 400
MAX_MS = 86_400_000

_SLEEP_FADE_MS = 30_000


class Director:
    """A state has `on`, `brightness`, `look`, and the name of its `scene` while that is unchanged."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.lasting: State = {"on": True, "brightness": 255, "look": {"effect": "solid"}, "scene": None}
        # What shows for a set time, in front of the lasting state.
        self.interlude: State | None = None
        self.playlist: str | None = None
        self.sleep_ms = 0
        # Each is set after any change. A protocol adds its own.
        self.watchers: list[asyncio.Event] = []
        self._shown: Any = None
        self._dozing = False
        self._tasks: dict[str, Any] = {}

    def snapshot(self) -> dict[str, Any]:
        """What is showing, in the shape of a command."""
        state = self.interlude or self.lasting
        effect = catalog.module(state["look"]["effect"])
        result = {"color": getattr(effect, "COLOR", DEFAULT_COLOR), "speed": 100, "playlist": self.playlist}
        if hasattr(effect, "PALETTE"):
            result["palette"] = effect.PALETTE
        result.update(state)
        result.update(result.pop("look"))  # type: ignore[arg-type]
        if self.sleep_ms:
            result["sleep_ms"] = self.sleep_ms
        return result

    def durable(self) -> dict[str, Any]:
        """What should come back after a power cut. A playlist's own steps do not change it."""
        state = dict(self.lasting)
        look = state.pop("look")
        if self.playlist:
            return {"on": state["on"], "brightness": state["brightness"], "playlist": self.playlist}
        state.update(look)
        return state

    def check_scene(self, value: Any, zone_names: Any = None) -> dict[str, Any]:
        """A scene, tidied for storing."""
        given = fields(value, "")
        scene: dict[str, Any] = {}
        for key in ("brightness", "transition_ms", "duration_ms"):
            number = given.pop(key, None)
            if number is not None:
                scene[key] = whole(number, key, 0, 255 if key == "brightness" else MAX_MS)
        if not flag(given.pop("on", True), "on"):
            scene["on"] = False
        # A copy of the state, or of a stored file, can be saved as it is.
        for key in ("scene", "playlist", "sleep_ms", "version"):
            given.pop(key, None)
        scene.update(looks.merge({}, given, zone_names or self.engine.zones))
        return scene

    def command(self, value: Any, from_playlist: bool = False) -> None:
        """Change the keys given. If it raises Invalid, nothing has changed."""
        loaded = dict(catalog.loaded)
        try:
            self._command(fields(value, ""), from_playlist)
        except Exception:
            # A restart reloads the effects; if one no longer loads, its old self plays on.
            catalog.loaded.update(loaded)
            raise
        finally:
            self.forget_unused()

    def forget_unused(self) -> None:
        """Let go of effects that were loaded only to be checked."""
        picture = self.engine.picture
        catalog.keep_only([layer.name for layer in picture.layers] if picture else ())

    def _command(self, changes: dict[str, Any], from_playlist: bool) -> None:
        state = dict(self.lasting)
        restart = flag(changes.pop("restart", False), "restart")
        if restart:
            catalog.keep_only(())
        asked = "playlist" in changes
        playlist = changes.pop("playlist", self.playlist)
        player = None
        if asked and playlist is not None and (restart or playlist != self.playlist):
            player = files.borrow("firmware.control.playlist").player(self, playlist)
            state["on"] = True
        name = changes.pop("scene", None)
        if name is not None:
            scene = self.check_scene(files.borrow("firmware.store.scenes").get("scene", name))
            state["look"] = {}
            restart = True
            # A playlist goes on in the dark while the light is off.
            state["on"] = state["on"] or not from_playlist
            for key, item in scene.items():
                changes.setdefault(key, item)

        times = {}
        for key in ("transition_ms", "duration_ms", "sleep_ms"):
            item = changes.pop(key, None)
            if item is not None:
                times[key] = whole(item, key, 0, MAX_MS)
        if "on" in changes:
            item = changes.pop("on")
            state["on"] = not state["on"] if item == "toggle" else flag(item, "on")
        if "brightness" in changes:
            state["brightness"] = whole(changes.pop("brightness"), "brightness", 0, 255)
        if changes:
            state["look"] = looks.merge(state["look"], changes, self.engine.zones)
        if name is not None or state["look"] != self.lasting["look"]:
            state["scene"] = name
            if not (from_playlist or player or times.get("duration_ms")):
                playlist = None

        ms = times.get("transition_ms", DEFAULT_TRANSITION_MS)
        if times.get("duration_ms") and not from_playlist:
            self._show(state, ms, restart, True)
            self.interlude = state
            self._start("interlude", self._end_interlude(times["duration_ms"], ms))
        else:
            if not (from_playlist and self.interlude):
                self._show(state, ms, restart, not from_playlist)
                self.interlude = None
                self._start("interlude", None)
            self.lasting = state
        if player or playlist != self.playlist:
            self.playlist = playlist
            self._start("playlist", player)
        if "sleep_ms" in times or not self.lasting["on"]:
            self._set_sleep(times.get("sleep_ms", 0))
        self.notify()

    def notify(self) -> None:
        for event in self.watchers:
            event.set()

    def _show(self, state: State, ms: int, restart: bool, by_user: bool) -> None:
        if restart or state["look"] != self._shown:
            try:
                self.engine.show(state["look"], ms, restart)
            except MemoryError:
                raise invalid("", "there is not enough memory for this scene; use fewer zones or layers", 409)
            self._shown = state["look"]
        if self._dozing and by_user:
            self._set_sleep(0)
        if not self._dozing:
            self.engine.dim(state["brightness"] if state["on"] else 0, ms)

    def _start(self, name: str, work: Any) -> None:
        """Replace the named background task. A task ends itself by removing its own name first."""
        if name in self._tasks:
            self._tasks.pop(name).cancel()
        if work:
            self._tasks[name] = asyncio.create_task(work)

    async def _end_interlude(self, after_ms: int, transition_ms: int) -> None:
        await asyncio.sleep_ms(after_ms)
        del self._tasks["interlude"]
        self.interlude = None
        self._show(self.lasting, transition_ms, False, False)
        self.notify()

    def _set_sleep(self, ms: int) -> None:
        self.sleep_ms = ms
        self._dozing = False
        self._start("sleep", self._fall_asleep(ms) if ms else None)

    async def _fall_asleep(self, ms: int) -> None:
        fade = min(ms, _SLEEP_FADE_MS)
        await asyncio.sleep_ms(ms - fade)
        self._dozing = True
        self.engine.dim(0, fade)
        await asyncio.sleep_ms(fade)
        del self._tasks["sleep"]
        self.command({"on": False})
