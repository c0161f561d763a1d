"""Restores a backup, as it comes: it can be larger than the heap."""

import asyncio
import binascii

from micropython import const

from firmware.net.api import config_file, settings
from firmware.net.api.backup_splitter import BackupSplitter
from firmware.net.http.request import MAX_BODY
from firmware.net.tcp import IDLE_MS
from firmware.store import scenes, storage
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid, whole, without_nulls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_MAX_BACKUP = const(262_144)
_SMALL_INT = const(0x3FFFFFFF)
_SECTIONS = ("version", "config", "schedule", "scenes", "playlists")


class Restore:
    """A backup that fits in one body is checked whole before it is stored; a larger one, an item at a time."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._restored = 0
        self._has_new_config = False
        self._note = ""
        # By a checksum of each name that is not ASCII, as it was stored: how the backup spelt it, if otherwise.
        self._spellings: dict[int, str] = {}

    async def run(self, request: Request) -> dict[str, Any]:
        try:
            if request.unread <= MAX_BODY:
                self._restore(await request.json())
            else:
                await self._restore_in_pieces(request)
        except Invalid as error:
            raise invalid("", "%s (%d items were restored)" % (error, self._restored), error.status)
        finally:
            self._device.library_changed()
        if self._has_new_config:
            self._device.restart()
        reply: dict[str, Any] = {"restored": self._restored, "restarting": self._has_new_config}
        if self._note:
            reply["note"] = self._note
        return reply

    async def _restore_in_pieces(self, request: Request) -> None:
        if request.unread > _MAX_BACKUP:
            raise invalid("body", "is longer than %d bytes" % _MAX_BACKUP, 413)
        await request.invite_body()
        splitter = BackupSplitter(MAX_BODY)
        while request.unread:
            request.connection.allow(IDLE_MS)
            data = await request.connection.some(request.unread)
            request.unread -= len(data)
            for piece in splitter.feed(data):
                self._restore(jsontext.parse(piece, "body"))
                await asyncio.sleep_ms(0)
            await asyncio.sleep_ms(0)
        self._restore(jsontext.parse(splitter.rest(), "body"))

    def _restore(self, value: Any) -> None:
        """Check all of a backup, or of a piece of one, and then store it."""
        given = without_nulls(fields(value, "", _SECTIONS))
        if whole(given.get("version", storage.FORMAT), "version", 1, 999) > storage.FORMAT:
            raise invalid("version", "this backup is from a newer Tungsten; update the board first")
        items = self._check_items(given)
        new_schedule = _check_schedule(given["schedule"]) if "schedule" in given else None
        new_config = config_file.NewConfig(self._device, given["config"], True) if "config" in given else None

        for kind, name, item in items:
            self._store(kind, name, item)
            self._restored += 1
        if new_schedule:
            settings.save_schedule(self._device, new_schedule)
            self._restored += 1
        if new_config:
            new_config.save()
            self._restored += 1
            self._has_new_config = True
            self._note = new_config.note

    def _store(self, kind: str, name: str, item: dict[str, Any]) -> None:
        """A backup may hold one name composed in two ways. Then each keeps its own spelling."""
        stored = scenes.stored_as(kind, name, True)
        if max(name.encode()) > ord("~"):
            key = binascii.crc32((kind + stored).encode()) & _SMALL_INT
            earlier = self._spellings.get(key)
            if earlier is None:
                self._spellings[key] = "" if name == stored else name
            elif name != stored:
                stored = name
            elif earlier:
                scenes.save(kind, earlier, scenes.get(kind, stored))
        scenes.save(kind, stored, item)

    def _check_items(self, given: dict[str, Any]) -> list[tuple[str, str, dict[str, Any]]]:
        """The kind, the name and the tidied data of each scene and playlist."""
        checked = []
        for section, kind in scenes.SECTIONS:
            items = given.get(section, {})
            if not isinstance(items, dict):
                raise invalid(section, "must be an object, in { }")
            for name, item in items.items():
                try:
                    scenes.check_name(kind, name)
                    tidied = self._check_scene(item) if kind == "scene" else _check_playlist(item)
                except Invalid as error:
                    raise invalid("%s.%s" % (section, name[: scenes.MAX_NAME]), str(error))
                checked.append((kind, name, tidied))
        return checked

    def _check_scene(self, scene: Any) -> dict[str, Any]:
        # Whatever zones it names may come later, with the config.
        zones = fields(scene, "").get("zones")
        return self._device.director.check_scene(scene, zones if isinstance(zones, dict) else None)


def _check_playlist(given: Any) -> dict[str, Any]:
    from firmware.control import playlist

    return playlist.check(given)


def _check_schedule(given: Any) -> dict[str, Any]:
    from firmware.control import schedule

    # As if there were a location: that may come later, with the config.
    return schedule.check(given, True)
