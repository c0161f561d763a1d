"""The one command that every trigger becomes, and the state that it changes."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.chip.wire import keep_up
from firmware.control import commands
from firmware.control.change import MAX_ELAPSED_MS, Change
from firmware.engine import catalog, looks
from firmware.text import report
from firmware.text.checks import Invalid, fields, flag, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Coroutine
    from typing import Any

    from firmware.control.change import State
    from firmware.control.live import Live
    from firmware.control.playlist import Playlist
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
        self.live: Live | None = None
        # What was stored before the power went, until someone gives a command.
        self.restored: dict[str, Any] | None = None
        # Each is set after any change. A protocol adds its own.
        self.watchers: list[asyncio.Event] = []
        self._shown: Look | None = None
        self._playing: Playlist | None = None
        # When the sleep timer was set, and when an interlude hid the lasting look, with how far that had come.
        self._sleep_set_at = self._hidden_at = self._hidden_ms = 0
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
        result["on"] = self.is_on()
        if self.sleep_ms:
            result["sleep_ms"] = self.sleep_ms
        if self.live:
            result["live"] = self.engine.streaming
        return result

    def is_on(self) -> bool:
        """Whether the strip is lit, or is fading to that."""
        if self.live and self.engine.streaming and not self.live.is_painting:
            return True
        state = self.interlude or self.lasting
        return bool(state["on"] and state["brightness"])

    def durable(self) -> dict[str, Any]:
        """What should come back after a power cut. A playlist's own steps do not change it."""
        state = dict(self.lasting)
        look = state.pop("look")
        if self.playlist:
            state = {"on": state["on"], "brightness": state["brightness"], "playlist": self.playlist}
            elapsed_ms = self._playing.elapsed_ms() if self._playing else 0
        else:
            state.update(look)
            elapsed_ms = self._elapsed_ms()
        if elapsed_ms:
            state["elapsed_ms"] = min(elapsed_ms, MAX_ELAPSED_MS)
        if self.sleep_ms:
            state["sleep_ms"] = max(self.sleep_ms - ticks_diff(ticks_ms(), self._sleep_set_at), 1)
        return state

    def check_scene(self, value: Any, zone_names: Collection[str] | None = None) -> dict[str, Any]:
        """A scene, tidied for storing. Its zones are the engine's, unless others are named."""
        return commands.check_scene(value, zone_names or self.engine.zones)

    def command(self, value: Any, from_playlist: bool = False) -> None:
        """Change the keys given. If it raises Invalid, nothing has changed."""
        keep_up()
        given = fields(value, "")
        self.look_for_the_end()
        if "effect" in given and "scene" in given and "playlist" in given:
            from firmware.control import echo

            given = echo.news(given, self.snapshot())
        if not given:
            return
        loaded = dict(catalog.loaded)
        try:
            self._apply(self._check(given, from_playlist))
        except Exception:
            # A restart reloads the effects; if one no longer loads, its old self plays on.
            catalog.loaded.update(loaded)
            raise
        finally:
            self.forget_unused()
        if not from_playlist:
            self.restored = None
        keep_up()

    def look_for_the_end(self) -> None:
        """A look that has faded to nothing switches off, and leaves a steady light for the next `on`."""
        if not (self.playlist or self.interlude) and self.engine.has_just_ended():
            if self.engine.is_black():
                steady = {"effect": None, "layers": None, "zones": None}
                self._switch_off(dict(steady, transition_ms=0))
            self.notify()

    def forget_unused(self) -> None:
        """Let go of effects that were loaded only to be checked."""
        picture = self.engine.picture
        catalog.keep_only(picture.effect_names() if picture else ())

    def _check(self, given: dict[str, Any], from_playlist: bool) -> Change:
        restart = flag(given.pop("restart", False), "restart")
        if restart:
            # So that an effect whose file has changed is read again, and a new file is found.
            catalog.keep_only(())
            if "scene" not in given and "playlist" not in given:
                catalog.names()
        change = Change(self.lasting, self.playlist, DEFAULT_TRANSITION_MS, from_playlist)
        commands.read(change, given, restart, self.is_on(), self.engine.zones)
        keep_up()
        return change

    def _apply(self, change: Change) -> None:
        # Showing comes first, since it alone can still fail.
        if change.duration_ms and not change.from_playlist:
            self._begin_interlude(change)
        else:
            self._make_lasting(change)
        if change.playlist_to_start:
            self._playing = change.playlist_to_start
            self._start("playlist", self._playing.play(self))
        elif change.playlist_name != self.playlist:
            self._playing = None
            self._stop("playlist")
        self.playlist = change.playlist_name
        if change.sleep_ms is not None or not self.lasting["on"]:
            self._set_sleep(change.sleep_ms or 0)
        if not change.from_playlist:
            if self.live:
                self.live.follow(change)
            if change.sets_look:
                report.mended("command")
        self.notify()

    def _begin_interlude(self, change: Change) -> None:
        hidden_ms = self._elapsed_ms()
        self._show(change.state, change.transition_ms, change.elapsed_ms, by_user=True)
        self._hidden_at, self._hidden_ms = ticks_ms(), hidden_ms
        self.interlude = change.state
        self._start("interlude", self._end_interlude(change.duration_ms, change.transition_ms))

    def _make_lasting(self, change: Change) -> None:
        elapsed_ms = change.elapsed_ms
        if change.from_playlist and self.interlude:
            # A playlist steps on unseen behind an interlude; a user's command ends it.
            self._hidden_at, self._hidden_ms = ticks_ms(), 1
        elif change.moves_light or self.interlude or self._dozing:
            if self.interlude and elapsed_ms is None:
                is_same = change.state["look"]["effect"] == self.lasting["look"]["effect"]
                elapsed_ms = is_same and self._elapsed_ms() or None
            self._show(change.state, change.transition_ms, elapsed_ms, by_user=not change.from_playlist)
            self.interlude = None
            self._stop("interlude")
        self.lasting = change.state

    def _elapsed_ms(self) -> int:
        """How far the lasting look has come, if it runs for a set time."""
        if self.interlude:
            return self._hidden_ms + ticks_diff(ticks_ms(), self._hidden_at) if self._hidden_ms else 0
        return self.engine.picture.elapsed_ms() if self.engine.picture else 0

    def notify(self) -> None:
        for event in self.watchers:
            event.set()

    def _show(self, state: State, ms: int, elapsed_ms: int | None, by_user: bool) -> None:
        brightness = state["brightness"] if state["on"] and (by_user or not self._dozing) else 0
        if not (brightness or by_user):
            # What goes on by itself does not hurry a fade to dark.
            ms = self.engine.transition_left_ms() if self._dozing or not self.interlude else ms
        if elapsed_ms is not None or state["look"] != self._shown:
            try:
                self.engine.show(state["look"], ms, elapsed_ms)
            except MemoryError:
                raise invalid("", "there is not enough memory for this scene; use fewer zones or layers", 409)
            self._shown = state["look"]
        if self._dozing and by_user:
            self._set_sleep(0)
        self.engine.dim(brightness, ms)

    def _switch_off(self, command: dict[str, Any]) -> None:
        """As the light's own doing, which is no reason to give up making good a power cut."""
        restored = self.restored
        self.command(dict(command, on=False))
        self.restored = restored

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
        try:
            self._show(self.lasting, transition_ms, self._elapsed_ms() or None, by_user=False)
        except Invalid as error:
            report.error(str(error), "command")
            self.lasting = dict(self.lasting, look=self._shown, scene=None)
        self.interlude = None
        self.notify()

    def _set_sleep(self, ms: int) -> None:
        self.sleep_ms, self._sleep_set_at = ms, ticks_ms()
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
        self._switch_off({})
