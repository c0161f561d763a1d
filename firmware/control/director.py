"""The one command that every trigger becomes, and the state that it changes."""

import asyncio

from micropython import const

from firmware.chip.wire import keep_up
from firmware.control.change import Change, check_scene
from firmware.engine import catalog, looks
from firmware.text.checks import fields, flag, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Coroutine
    from typing import Any

    from firmware.control.change import State
    from firmware.engine.engine import Engine
    from firmware.engine.looks import Look

DEFAULT_TRANSITION_MS = 400

_SLEEP_FADE_MS = const(30_000)


class Director:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.lasting: State = {
            "on": True,
            "brightness": looks.MAX_LEVEL,
            "look": {"effect": looks.DEFAULT_EFFECT},
            "scene": None,
        }
        # What shows for a set time, in front of the lasting state.
        self.interlude: State | None = None
        self.playlist: str | None = None
        self.sleep_ms = 0
        # Each is set after any change. A protocol adds its own.
        self.watchers: list[asyncio.Event] = []
        self._shown: Look | None = None
        self._dozing = False  # in the sleep timer's last fade
        self._tasks: dict[str, asyncio.Task[None]] = {}

    def snapshot(self) -> dict[str, Any]:
        """What is showing, in the shape of a command."""
        keep_up()
        state = dict(self.interlude or self.lasting)
        look = state.pop("look")
        effect = catalog.module(look["effect"])
        result = {"color": catalog.color_of(effect), "speed": looks.DEFAULT_SPEED, "playlist": self.playlist}
        if hasattr(effect, "PALETTE"):
            result["palette"] = effect.PALETTE
        result.update(state)
        result.update(look)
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

    def check_scene(self, value: Any, zone_names: Collection[str] | None = None) -> dict[str, Any]:
        """A scene, tidied for storing. Its zones are the engine's, unless others are named."""
        return check_scene(value, zone_names or self.engine.zones)

    def command(self, value: Any, from_playlist: bool = False) -> None:
        """Change the keys given. If it raises Invalid, nothing has changed."""
        keep_up()
        loaded = dict(catalog.loaded)
        try:
            self._apply(self._check(value, from_playlist))
        except Exception:
            # A restart reloads the effects; if one no longer loads, its old self plays on.
            catalog.loaded.update(loaded)
            raise
        finally:
            self.forget_unused()
        keep_up()

    def forget_unused(self) -> None:
        """Let go of effects that were loaded only to be checked."""
        picture = self.engine.picture
        catalog.keep_only(picture.effect_names() if picture else ())

    def _check(self, value: Any, from_playlist: bool) -> Change:
        given = fields(value, "")
        restart = flag(given.pop("restart", False), "restart")
        if restart:
            # So that an effect whose file has changed is read again, and a new file is found.
            catalog.keep_only(())
            if "scene" not in given and "playlist" not in given:
                catalog.names()
        change = Change(self.lasting, self.playlist, DEFAULT_TRANSITION_MS, from_playlist)
        change.read(given, restart, self.engine.zones)
        keep_up()
        return change

    def _apply(self, change: Change) -> None:
        # Showing comes first, since it alone can still fail.
        if change.duration_ms and not change.from_playlist:
            self._begin_interlude(change)
        else:
            self._make_lasting(change)
        if change.playlist_to_start:
            self._start("playlist", change.playlist_to_start.play(self))
        elif change.playlist_name != self.playlist:
            self._stop("playlist")
        self.playlist = change.playlist_name
        if change.sleep_ms is not None or not self.lasting["on"]:
            self._set_sleep(change.sleep_ms or 0)
        self.notify()

    def _begin_interlude(self, change: Change) -> None:
        self._show(change.state, change.transition_ms, change.restart, by_user=True)
        self.interlude = change.state
        self._start("interlude", self._end_interlude(change.duration_ms, change.transition_ms))

    def _make_lasting(self, change: Change) -> None:
        # A playlist steps on unseen behind an interlude; a user's command ends it.
        if not (change.from_playlist and self.interlude):
            self._show(change.state, change.transition_ms, change.restart, by_user=not change.from_playlist)
            self.interlude = None
            self._stop("interlude")
        self.lasting = change.state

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

    def _start(self, name: str, work: Coroutine[Any, Any, None]) -> None:
        self._stop(name)
        self._tasks[name] = asyncio.create_task(work)

    def _stop(self, name: str) -> None:
        """A task cannot cancel itself, so one that might come here removes its own name first."""
        if name in self._tasks:
            self._tasks.pop(name).cancel()

    async def _end_interlude(self, after_ms: int, transition_ms: int) -> None:
        await asyncio.sleep_ms(after_ms)
        del self._tasks["interlude"]
        self.interlude = None
        self._show(self.lasting, transition_ms, restart=False, by_user=False)
        self.notify()

    def _set_sleep(self, ms: int) -> None:
        self.sleep_ms = ms
        self._dozing = False
        if ms:
            self._start("sleep", self._fall_asleep(ms))
        else:
            self._stop("sleep")

    async def _fall_asleep(self, ms: int) -> None:
        fade = min(ms, _SLEEP_FADE_MS)
        await asyncio.sleep_ms(ms - fade)
        self._dozing = True
        self.engine.dim(0, fade)
        await asyncio.sleep_ms(fade)
        del self._tasks["sleep"]
        self.command({"on": False})
