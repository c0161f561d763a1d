"""Plays stored scenes one after another."""

import asyncio
import os

from firmware.control.director import MAX_MS
from firmware.store import files
from firmware.text import report
from firmware.text.checks import Invalid, fields, flag, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import Any

    from firmware.control.director import Director

MAX_ENTRIES = 32


def check(value: Any) -> dict[str, Any]:
    """A playlist, tidied for storing. Its scenes need not exist yet."""
    given = fields(value, "", ("entries", "shuffle", "repeat", "version"), ("entries",))
    shelf = files.borrow("firmware.store.scenes")
    entries = []
    for at, item in enumerate(sequence(given["entries"], "entries", 1, MAX_ENTRIES)):
        field = "entries[%d]" % at
        entry = fields(item, field, ("scene", "duration_ms"), ("scene", "duration_ms"))
        shelf.path("scene", entry["scene"])
        entry["duration_ms"] = whole(entry["duration_ms"], field + ".duration_ms", 100, MAX_MS)
        entries.append(entry)
    return {
        "entries": entries,
        "shuffle": flag(given.get("shuffle", False), "shuffle"),
        "repeat": flag(given.get("repeat", True), "repeat"),
    }


def player(director: Director, name: Any) -> Coroutine[Any, Any, None]:
    playlist = check(files.borrow("firmware.store.scenes").get("playlist", name))
    steps = [(entry["scene"], entry["duration_ms"]) for entry in playlist["entries"]]
    return _play(director, steps, playlist["shuffle"], playlist["repeat"])


async def _play(director: Director, steps: list[tuple[str, int]], shuffle: bool, repeat: bool) -> None:
    last = None
    while True:
        if shuffle:
            for at in range(1, len(steps)):
                other = int.from_bytes(os.urandom(2), "big") % (at + 1)
                steps[at], steps[other] = steps[other], steps[at]
            if steps[0] is last:
                steps.reverse()
        played = False
        for last in steps:
            try:
                director.command({"scene": last[0]}, True)
            except Invalid as error:
                report.error("playlist %s skipped a scene: %s" % (director.playlist, error))
                await asyncio.sleep_ms(0)
            else:
                played = True
                await asyncio.sleep_ms(last[1])
        if not (repeat and played):
            director.playlist = None
            director.notify()
            return
