"""Scenes and playlists as WLED's presets. Each keeps its number, whatever else is stored or deleted."""

import binascii

from micropython import const

from firmware.chip.wire import keep_up
from firmware.store import scenes, storage
from firmware.text import report
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.app import Device

NONE = const(-1)

# It holds a key for each name, in the order of their numbers.
_FILE = "wled-presets.json"
# A key is a checksum, cut to fit a small int: four bytes in a list.
_KEY_MASK = const(0x3FFFFFFF)
# WLED's last number. Only from here on does a new name take over a deleted one's.
_REUSE_FROM = const(250)
_KEYS_A_STEP = const(32)
_KINDS = ("scene", "playlist")


class Presets:
    """`kind` is "scene" or "playlist"."""

    # The one that answers WLED's clients, and so holds the keys, if there is one.
    in_use: "Presets | None" = None

    def __init__(self, device: Device) -> None:
        Presets.in_use = self
        self._device = device
        self._keys: list[int] | None = None
        self._unsaved = False
        self._numbered_version = -1  # of the library, when its names were last given their numbers
        # For each kind, the last name that had to be searched for: with the library's version, and its number.
        self._searched: dict[str, tuple[str, int, int]] = {}

    def number(self, kind: str, name: str | None) -> int:
        """NONE if it has none. Asked again, it answers without a search."""
        if not name:
            return NONE
        number = self._number_by_key(kind, name)
        if number != NONE:
            return number
        version = self._device.library_version
        searched_name, searched_version, number = self._searched.get(kind, ("", 0, NONE))
        if (searched_name, searched_version) != (name, version):
            number = self._search(kind, name)
            self._searched[kind] = name, version, number
        return number

    def find(self, number: int) -> tuple[str, str]:
        """The kind and the name."""
        keys = self._current_keys()
        if number <= len(keys):
            for kind in _KINDS:
                for name in scenes.names(kind):
                    if _key(kind, name) == keys[number - 1]:
                        return kind, name
        raise invalid("ps", "there is no preset %d; /presets.json lists them" % number, 404)

    def described(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each preset's number and what /presets.json says of it, in the order of the numbers."""
        self._current_keys()
        by_number: list[str | None] = [None] * (len(self._stored_keys()) + 1)
        playlists = []
        for kind in _KINDS:
            for name in scenes.names(kind):
                number = self._number_by_key(kind, name)
                if number != NONE:
                    by_number[number] = name
                    if kind == "playlist":
                        playlists.append(number)
        for number, listed in enumerate(by_number):
            if listed:
                yield number, self._playlist(listed) if number in playlists else {"n": listed}

    def rename(self, kind: str, old: str, new: str) -> None:
        """The new name takes the old one's number. Raises Invalid if that cannot be stored."""
        number, own = self._number_by_key(kind, old), self._number_by_key(kind, new)
        if number != NONE:
            keys = list(self._stored_keys())
            if own != NONE:
                keys[own - 1] = 0  # it had a number once, which is now nobody's
            keys[number - 1] = _key(kind, new)
            storage.save(_FILE, {"order": _as_text(keys)})
            self._keys = keys

    def _number_by_key(self, kind: str, name: str) -> int:
        try:
            return self._stored_keys().index(_key(kind, name)) + 1
        except ValueError:
            return NONE

    def _search(self, kind: str, wanted: str) -> int:
        """The number of what would play: that very name, or else the first in other capitals."""
        self._current_keys()
        stored = scenes.spelling(kind, wanted)
        return self._number_by_key(kind, stored) if stored else NONE

    def _stored_keys(self) -> list[int]:
        if self._keys is None:
            try:
                order = str((storage.load(_FILE) or {}).get("order", "")).encode().split()
                keep_up()
                self._keys = [int(key) for key in order]
            except ValueError:
                self._keys = []
        return self._keys

    def _current_keys(self) -> list[int]:
        """New names get their numbers here."""
        known = self._stored_keys()
        if self._numbered_version == self._device.library_version:
            return known
        keys = _with_new(known, [_key(kind, name) for kind in _KINDS for name in scenes.names(kind)])
        self._keys, self._numbered_version = keys, self._device.library_version
        if keys != known or self._unsaved:
            self._unsaved = True
            try:
                storage.save(_FILE, {"order": _as_text(keys)}, can_be_remade=True)
                self._unsaved = False
            except Invalid as error:
                report.error(str(error), _FILE)
        return keys

    def _playlist(self, name: str) -> dict[str, Any]:
        from firmware.control.playlist import check

        try:
            playlist = check(scenes.get("playlist", name))
        except Invalid:
            return {"n": name}
        numbers, tenths = [], []
        for entry in playlist["entries"]:
            number = self._search("scene", entry["scene"])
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


def _key(kind: str, name: str) -> int:
    return int(binascii.crc32((kind + name).encode())) & _KEY_MASK


def _with_new(known: list[int], present: list[int]) -> list[int]:
    free = []
    for at, key in enumerate(known):
        keep_up()
        if key not in present:
            free.append(at)
    keys = list(known)
    for key in present:
        keep_up()
        if key in known:
            continue
        if len(keys) >= _REUSE_FROM and free:
            keys[free.pop(0)] = key
        else:
            keys.append(key)
    return keys


def _as_text(keys: list[int]) -> str:
    pieces = []
    for at in range(0, len(keys), _KEYS_A_STEP):
        keep_up()
        pieces.append(" ".join(map(str, keys[at : at + _KEYS_A_STEP])))
    return " ".join(pieces)
