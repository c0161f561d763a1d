"""Plays stored scenes one after another."""

import asyncio
import os
from time import ticks_diff, ticks_ms

from firmware.chip.wire import keep_up
from firmware.control.change import MAX_MS
from firmware.store import scenes
from firmware.text import report
from firmware.text.checks import Invalid, fields, flag, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director

MAX_ENTRIES = 32
MIN_DURATION_MS = 100


def check(value: Any) -> dict[str, Any]:
    """A playlist, tidied for storing. Its scenes need not exist yet."""
    given = fields(value, "", ("entries", "shuffle", "repeat", "version"), ("entries",))
    entries = []
    for at, item in enumerate(sequence(given["entries"], "entries", 1, MAX_ENTRIES)):
        keep_up()
        field = "entries[%d]" % at
        entry = fields(item, field, ("scene", "duration_ms"), ("scene", "duration_ms"))
        scenes.check_name("scene", entry["scene"])
        entry["duration_ms"] = whole(entry["duration_ms"], field + ".duration_ms", MIN_DURATION_MS, MAX_MS)
        entries.append(entry)
    return {
        "entries": entries,
        "shuffle": flag(given.get("shuffle", False), "shuffle"),
        "repeat": flag(given.get("repeat", True), "repeat"),
    }


class Playlist:
    """A stored playlist, read and ready to play."""

    def __init__(self, name: Any, elapsed_ms: int) -> None:
        stored = check(scenes.get("playlist", name))
        self.steps: list[tuple[str, int]] = [
            (entry["scene"], entry["duration_ms"]) for entry in stored["entries"]
        ]
        self.shuffle: bool = stored["shuffle"]
        self.repeat: bool = stored["repeat"]
        total_ms = sum(duration_ms for _, duration_ms in self.steps)
        # What is still to be passed over. One that has run out starts in its last step.
        self._skip_ms = elapsed_ms % total_ms if self.repeat else elapsed_ms
        self._done_ms, self._done_at = elapsed_ms, ticks_ms()

    def elapsed_ms(self) -> int:
        """0 for one that has no end or no fixed order, whose place is not worth the flash's wear."""
        if self.repeat or self.shuffle:
            return 0
        return self._done_ms + ticks_diff(ticks_ms(), self._done_at)

    async def play(self, director: Director) -> None:
        just_played = None
        while True:
            if self.shuffle:
                self._shuffle(just_played)
            played_any = await self._play_round(director)
            if not (self.repeat and played_any):
                break
            just_played = self.steps[-1]
        director.playlist = None
        director.notify()

    def _shuffle(self, just_played: tuple[str, int] | None) -> None:
        """Into any order that does not play a step twice running."""
        steps = self.steps
        for at in range(1, len(steps)):
            other = int.from_bytes(os.urandom(2), "big") % (at + 1)
            steps[at], steps[other] = steps[other], steps[at]
        if steps[0] is just_played:
            steps.reverse()

    async def _play_round(self, director: Director) -> bool:
        """Returns whether any of the scenes could be played."""
        played_any = False
        for at, (scene, duration_ms) in enumerate(self.steps):
            skip_ms = self._skip_ms
            self._skip_ms = max(skip_ms - duration_ms, 0)
            if skip_ms >= duration_ms and at < len(self.steps) - 1:
                continue
            # Carried forward, since ticks can measure only six days.
            self._done_ms, self._done_at = self.elapsed_ms(), ticks_ms()
            try:
                director.command({"scene": scene, "elapsed_ms": skip_ms}, from_playlist=True)
            except Invalid as error:
                report.error("playlist %s skipped a scene: %s" % (director.playlist, error), "command")
                await asyncio.sleep_ms(0)
            else:
                played_any = True
                await asyncio.sleep_ms(max(duration_ms - skip_ms, 0))
        return played_any
