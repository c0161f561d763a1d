"""/api/backup and /api/restore. Both stream, since a backup can be larger than the heap."""

import asyncio
import json

from firmware.net.http.response import Response
from firmware.store import files, storage
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

MAX_BACKUP = 262_144
MAX_ITEM = 8192

_SHELVES = ("scenes", "playlists")
_QUOTE, _COMMA, _BACKSLASH = b'",\\'


async def answer(device: Device, request: Request, parts: list[str]) -> Any:
    archive = _Archive(device, request)
    if parts[0] == "backup":
        return Response(archive.write())
    try:
        if request.unread <= MAX_ITEM:
            archive.restore(await request.json())
        else:
            await archive.restore_in_pieces()
    except Invalid as error:
        raise invalid("", "%s (%d items were restored)" % (error, archive.restored), error.status)
    finally:
        device.library_changed()
    if archive.restarting:
        device.restart()
    return {"restored": archive.restored, "restarting": archive.restarting}


class _Archive:
    def __init__(self, device: Device, request: Request) -> None:
        self.device = device
        self.request = request
        self.shelf = files.borrow("firmware.store.scenes")
        self.settings = files.borrow("firmware.net.api.settings")
        self.restored = 0
        self.restarting = False

    def write(self) -> Iterator[str]:
        yield '{"version": %d' % storage.FORMAT
        yield ',\n"schedule": ' + json.dumps(storage.load("schedule.json") or {"entries": []})
        for kind in _SHELVES:
            yield ',\n"%s": {' % kind
            comma = ""
            for name in self.shelf.names(kind[:-1]):
                item = storage.load(self.shelf.path(kind[:-1], name))
                if item is not None:
                    yield "%s\n%s: %s" % (comma, json.dumps(name), json.dumps(item))
                    comma = ","
            yield "}"
        if not self.device.config.get("broken"):
            yield ',\n"config": ' + json.dumps(self.settings.public_config(self.device))
        yield "}\n"

    def restore(self, value: Any) -> None:
        """Check all of a backup, or of a piece of one, and then store it."""
        given = fields(value, "", ("version", "config", "schedule", "scenes", "playlists"))
        if given.get("version", storage.FORMAT) != storage.FORMAT:
            raise invalid("version", "this backup is from a newer Tungsten; update the board first")
        items = []
        for kind in _SHELVES:
            if not isinstance(given.get(kind, {}), dict):
                raise invalid(kind, "must be an object, in { }")
            for name, item in given.get(kind, {}).items():
                try:
                    self.shelf.path(kind[:-1], name)
                    items.append((kind[:-1], name, self._check(kind, item)))
                except Invalid as error:
                    raise invalid("%s.%s" % (kind, name[:48]), str(error))
        # The location and the zones may come later, with the config.
        schedule = "schedule" in given and self.settings.check_schedule(given["schedule"], True)
        config = "config" in given and self.settings.check_config(self.device, given["config"])
        for item in items:
            self.shelf.put(*item)
            self.restored += 1
        if schedule:
            self.settings.save_schedule(self.device, schedule)
            self.restored += 1
        if config:
            storage.save(*config)
            self.restored += 1
            self.restarting = True

    def _check(self, kind: str, item: Any) -> Any:
        if kind == "playlists":
            return files.borrow("firmware.control.playlist").check(item)
        zones = fields(item, "").get("zones")
        return self.device.director.check_scene(item, zones if isinstance(zones, dict) else None)

    async def restore_in_pieces(self) -> None:
        """Cut the document at the commas between its sections and their items, and restore each alone."""
        request = self.request
        if request.unread > MAX_BACKUP:
            raise invalid("body", "is longer than %d bytes" % MAX_BACKUP, 413)
        await request.invite_body()
        piece = bytearray()
        opening = b""  # as in {"scenes": {, while inside a shelf
        depth = 0
        quoted = escaped = False
        while request.unread:
            request.connection.allow(5000)
            data = await request.connection.some(request.unread)
            request.unread -= len(data)
            for byte in data:
                if quoted:
                    quoted = escaped or byte != _QUOTE
                    escaped = byte == _BACKSLASH and not escaped
                elif byte == _COMMA and (depth == 1 or depth == 2 and opening):
                    self.restore(jsontext.parse(bytes(piece) + b"}" * depth, "body"))
                    opening = opening if depth == 2 else b""
                    piece = bytearray(opening or b"{")
                    await asyncio.sleep_ms(0)
                    continue
                elif byte <= 32:
                    continue
                else:
                    quoted = byte == _QUOTE
                    # With bit 5 set, a square bracket is a curly one.
                    depth += (byte | 32 == 123) - (byte | 32 == 125)
                    if depth == 2 and len(piece) < 14 and bytes(piece) in (b'{"scenes":', b'{"playlists":'):
                        opening = bytes(piece) + b"{"
                piece.append(byte)
            if len(piece) > MAX_ITEM:
                raise invalid("body", "holds an item longer than %d bytes" % MAX_ITEM, 413)
            await asyncio.sleep_ms(0)
        self.restore(jsontext.parse(bytes(piece), "body"))
