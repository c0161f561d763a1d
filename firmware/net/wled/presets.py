"""Scenes and playlists as WLED's presets. Each keeps its number, whatever else is stored or deleted."""

import binascii
import json

from micropython import const

from firmware.store import files
from firmware.text import report
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.net.tcp import Connection

# It holds a checksum of each name, in the order of their numbers.
_FILE = "wled-presets.json"
# WLED's last number. Only from here on does a new name take over a deleted one's.
_REUSE_FROM = const(250)


def _key(kind: str, name: str) -> int:
    return int(binascii.crc32((kind + name).encode())) & 0x3FFFFFFF


def _stored() -> list[int]:
    try:
        record = files.borrow("firmware.store.storage").load(_FILE) or {}
        return [int(key) for key in str(record.get("order", "")).split()]
    except ValueError:
        return []


def _all() -> dict[int, tuple[str, str]]:
    """The kind and name for each number. New names get theirs here."""
    shelf = files.borrow("firmware.store.scenes")
    named = [(kind, name) for kind in ("scene", "playlist") for name in shelf.names(kind)]
    present = [_key(*entry) for entry in named]
    keys = _stored()
    new = [key for key in present if key not in keys]
    free = [at for at, key in enumerate(keys) if key not in present]
    for key in new:
        if len(keys) >= _REUSE_FROM and free:
            keys[free.pop(0)] = key
        else:
            keys.append(key)
    if new:
        try:
            files.borrow("firmware.store.storage").save(_FILE, {"order": " ".join(map(str, keys))})
        except Invalid as error:
            report.error(str(error))
    return {keys.index(key) + 1: entry for key, entry in zip(present, named)}


def number(kind: str, name: str) -> int:
    """-1 if it has none."""
    keys = _stored()
    if _key(kind, name) in keys:
        return keys.index(_key(kind, name)) + 1
    for at, entry in _all().items():
        if (entry[0], entry[1].lower()) == (kind, name.lower()):
            return at
    return -1


def find(wanted: int) -> tuple[str, str]:
    entry = _all().get(wanted)
    if not entry:
        raise invalid("ps", "there is no preset %d; /presets.json lists them" % wanted, 404)
    return entry


def _playlist(name: str, scenes: dict[str, int]) -> str:
    try:
        stored = files.borrow("firmware.store.scenes").get("playlist", name)
        playlist = files.borrow("firmware.control.playlist").check(stored)
    except Invalid:
        return ""
    entries = [entry for entry in playlist["entries"] if entry["scene"].lower() in scenes]
    return ',"playlist":{"ps":%s,"dur":%s,"repeat":%d,"r":%s}' % (
        json.dumps([scenes[entry["scene"].lower()] for entry in entries]),
        json.dumps([entry["duration_ms"] // 100 for entry in entries]),
        0 if playlist["repeat"] else 1,
        json.dumps(playlist["shuffle"]),
    )


def document(connection: Connection) -> Iterator[str]:
    """/presets.json, a preset at a time."""
    presets = _all()
    scenes = {name.lower(): at for at, (kind, name) in presets.items() if kind == "scene"}
    yield '{"0":{}'
    for at in sorted(presets):
        kind, name = presets[at]
        connection.allow(5000)
        yield ',"%d":{"n":%s%s}' % (at, json.dumps(name), "" if kind == "scene" else _playlist(name, scenes))
    yield "}"
