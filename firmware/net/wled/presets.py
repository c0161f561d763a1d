"""Scenes and playlists as WLED's presets. Each keeps its number, whatever else is stored or deleted."""

import binascii

from micropython import const

from firmware.store import scenes, storage
from firmware.text import report
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.app import Device

    Preset = tuple[int, str, str]  # the number, the kind and the name

NONE = const(-1)

# It holds a key for each name, in the order of their numbers.
_FILE = "wled-presets.json"
# A key is a checksum, cut to fit a small int: four bytes in a list.
_KEY_MASK = const(0x3FFFFFFF)
# WLED's last number. Only from here on does a new name take over a deleted one's.
_REUSE_FROM = const(250)


class Presets:
    """`kind` is "scene" or "playlist"."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._keys: list[int] | None = None
        # For each kind, the last name that had to be searched for: with the library's version, and its number.
        self._searched: dict[str, tuple[str, int, int]] = {}

    def number(self, kind: str, name: str | None) -> int:
        """NONE if it has none. Asked again, it answers without the flash."""
        if not name:
            return NONE
        keys, key = self._stored_keys(), _key(kind, name)
        if key in keys:
            return keys.index(key) + 1
        version = self._device.library_version
        searched_name, searched_version, number = self._searched.get(kind, ("", 0, NONE))
        if (searched_name, searched_version) != (name, version):
            number = _search(self._all(), kind, name)
            self._searched[kind] = name, version, number
        return number

    def find(self, wanted: int) -> tuple[str, str]:
        """The kind and the name."""
        for number, kind, name in self._all():
            if number == wanted:
                return kind, name
        raise invalid("ps", "there is no preset %d; /presets.json lists them" % wanted, 404)

    def members(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Those of /presets.json, a preset at a time."""
        presets = self._all()
        yield "0", {}
        for number, kind, name in sorted(presets):
            yield str(number), {"n": name} if kind == "scene" else _playlist(name, presets)

    def _stored_keys(self) -> list[int]:
        if self._keys is None:
            try:
                record = storage.load(_FILE) or {}
                self._keys = [int(key) for key in str(record.get("order", "")).split()]
            except ValueError:
                self._keys = []
        return self._keys

    def _all(self) -> list[Preset]:
        """New names get their numbers here."""
        stored = [(kind, name) for kind in ("scene", "playlist") for name in scenes.names(kind)]
        present = [_key(kind, name) for kind, name in stored]
        keys = _with_new(self._stored_keys(), present)
        if keys != self._keys:
            try:
                storage.save(_FILE, {"order": " ".join(map(str, keys))})
                self._keys = keys
            except Invalid as error:
                report.error(str(error))
        return [(keys.index(key) + 1, kind, name) for key, (kind, name) in zip(present, stored)]


def _key(kind: str, name: str) -> int:
    return int(binascii.crc32((kind + name).encode())) & _KEY_MASK


def _with_new(known: list[int], present: list[int]) -> list[int]:
    keys = list(known)
    free = [at for at, key in enumerate(known) if key not in present]
    for key in present:
        if key in known:
            continue
        if len(keys) >= _REUSE_FROM and free:
            keys[free.pop(0)] = key
        else:
            keys.append(key)
    return keys


def _search(presets: list[Preset], wanted_kind: str, wanted: str) -> int:
    """The number of what would play: that very name, or else the first in other capitals."""
    for number, kind, name in presets:
        if name == wanted and kind == wanted_kind:
            return number
    wanted = wanted.lower()
    for number, kind, name in presets:
        if kind == wanted_kind and name.lower() == wanted:
            return number
    return NONE


def _playlist(name: str, presets: list[Preset]) -> dict[str, Any]:
    from firmware.control.playlist import check

    try:
        playlist = check(scenes.get("playlist", name))
    except Invalid:
        return {"n": name}
    numbers, tenths = [], []
    for entry in playlist["entries"]:
        number = _search(presets, "scene", entry["scene"])
        if number != NONE:
            numbers.append(number)
            tenths.append(entry["duration_ms"] // 100)
    return {
        "n": name,
        "playlist": {
            "ps": numbers,
            "dur": tenths,
            "repeat": 0 if playlist["repeat"] else 1,  # how many times; 0 is for ever
            "r": playlist["shuffle"],
        },
    }
