"""Renames a scene or a playlist, and makes all that refers to it follow.

It is stored under its new name first, and loses the old one last, so every reference leads to it at every moment.
A journal lets start-up finish what a power cut stopped.
"""

import asyncio

from firmware.net.api import settings
from firmware.net.tcp import IDLE_MS
from firmware.store import files, scenes, storage
from firmware.text import report
from firmware.text.checks import Invalid, fields, flag, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.tcp import Connection

_JOURNAL = "renaming.json"


async def begin(device: Device, kind: str, typed: str, body: Any, connection: Connection) -> dict[str, Any]:
    given = fields(body, "", ("name", "replace"), ("name",))
    may_replace = flag(given.get("replace", False), "replace")
    scenes.get(kind, typed)
    old, new = scenes.spelling(kind, typed), scenes.stored_as(kind, given["name"])
    if new != old:
        if not may_replace and scenes.spelling(kind, new) == new:
            raise invalid("name", "there is already a %s named %s" % (kind, new), 409)
        storage.save(_JOURNAL, {"kind": kind, "old": old, "new": new})
        await _Rename(device, kind, old, new).run(connection)
    return {"name": new}


async def finish(device: Device) -> None:
    try:
        if journal := storage.load(_JOURNAL):
            await _Rename(device, journal["kind"], journal["old"], journal["new"]).run(None)
    except Invalid as error:
        report.error(str(error), error.field)


class _Rename:
    """Each step can be taken again."""

    def __init__(self, device: Device, kind: str, old: str, new: str) -> None:
        self._device = device
        self._kind = kind
        self._old = old
        self._new = new

    async def run(self, connection: Connection | None) -> None:
        try:
            item = storage.load(scenes.path(self._kind, self._old))
            if item is not None:
                scenes.save(self._kind, self._new, item, scenes.MAX_STORED + 1)
                self._follow_in_presets()
                if self._kind == "scene":
                    await self._follow_in_playlists(connection)
                self._follow_in_schedule()
                self._follow_in_state()
                scenes.delete(self._kind, self._old)
        finally:
            storage.remove(_JOURNAL)
            self._device.library_changed()

    def _renamed(self, name: Any) -> Any:
        """A reference may be in any spelling."""
        return self._new if isinstance(name, str) and scenes.spelling(self._kind, name) == self._old else name

    def _follow(self, holders: Any) -> bool:
        """Change each of these objects that refers to it. Returns whether there was one."""
        found = False
        for holder in holders if isinstance(holders, list) else ():
            name = holder.get(self._kind) if isinstance(holder, dict) else None
            if self._renamed(name) != name:
                holder[self._kind] = self._new
                found = True
        return found

    def _follow_in_presets(self) -> None:
        if files.exists("wled-presets.json"):
            from firmware.net.wled.presets import Presets

            (Presets.in_use or Presets(self._device)).rename(self._kind, self._old, self._new)

    async def _follow_in_playlists(self, connection: Connection | None) -> None:
        for name in scenes.names("playlist"):
            playlist = storage.load(scenes.path("playlist", name))
            if playlist and self._follow(playlist.get("entries")):
                scenes.save("playlist", name, playlist)
            if connection:
                connection.allow(IDLE_MS)
            await asyncio.sleep_ms(0)

    def _follow_in_schedule(self) -> None:
        schedule = settings.stored_schedule()
        if self._follow(schedule.get("entries")):
            settings.save_schedule(self._device, schedule)

    def _follow_in_state(self) -> None:
        director = self._device.director
        self._follow([director.lasting, director.interlude, director.restored])
        if self._kind == "playlist":
            director.playlist = self._renamed(director.playlist)
        elif playing := director._playing:
            for at, (scene, duration_ms) in enumerate(playing.steps):
                playing.steps[at] = self._renamed(scene), duration_ms
        self._device.saver.save()
