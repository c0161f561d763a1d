"""ESP-IDF's partition table: reading one, and making room in it for Tungsten's code."""

import hashlib
import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace

from firmware.chip import pinned

TABLE_OFFSET = 0x8000
TABLE_SIZE = 0xC00

APP, DATA = 0, 1
_FACTORY, _PHY, _NVS, _UNDEFINED, _OTA_1 = 0, 1, 2, 6, 0x11  # subtypes

_ROW = struct.Struct("<2sBBII16sI")  # magic, type, subtype, offset, size, label, flags
_ROW_MAGIC = b"\xaa\x50"
_MD5_MAGIC = b"\xeb\xeb"


@dataclass(frozen=True)
class Partition:
    kind: int
    subtype: int
    offset: int
    size: int
    label: str
    flags: int = 0

    @property
    def end(self) -> int:
        return self.offset + self.size


FACTORY = Partition(APP, _FACTORY, 0x10000, 0x1F0000, "factory")
CODE = Partition(DATA, _UNDEFINED, pinned.PARTITION_OFFSET, pinned.PARTITION_SIZE, pinned.PARTITION_LABEL)
# The last partitions of the two variants that have tables of their own.
D2WD_FACTORY = replace(FACTORY, size=0x160000)
SECOND_OTA = Partition(APP, _OTA_1, 0x190000, 0x180000, "ota_1")
STOCK = (
    Partition(DATA, _NVS, 0x9000, 0x6000, "nvs"),
    Partition(DATA, _PHY, 0xF000, 0x1000, "phy_init"),
    FACTORY,
)


def read(table: bytes) -> list[Partition]:
    """A table's entries; none if it is absent or fails its MD5."""
    found = []
    for at in range(0, len(table) - _ROW.size + 1, _ROW.size):
        magic, kind, subtype, offset, size, label, flags = _ROW.unpack_from(table, at)
        if magic == _MD5_MAGIC and table[at : at + _ROW.size] != _md5_row(table[:at]):
            return []
        if magic != _ROW_MAGIC:
            break
        name = label.rstrip(b"\0").decode("ascii", "replace")
        found.append(Partition(kind, subtype, offset, size, name, flags))
    return found


def is_whole(table: bytes) -> bool:
    """False of a table that is erased or partly written: its MD5 row comes last."""
    size = len(read(table)) * _ROW.size
    return size > 0 and table[size : size + _ROW.size] == _md5_row(table[:size])


def write(partitions: Sequence[Partition]) -> bytes:
    rows = b"".join(
        _ROW.pack(_ROW_MAGIC, row.kind, row.subtype, row.offset, row.size, row.label.encode(), row.flags)
        for row in partitions
    )
    return (rows + _md5_row(rows)).ljust(TABLE_SIZE, b"\xff")


def _md5_row(rows: bytes) -> bytes:
    return _MD5_MAGIC.ljust(16, b"\xff") + hashlib.md5(rows, usedforsecurity=False).digest()


def with_code(partitions: Sequence[Partition]) -> list[Partition]:
    """A table that has the stock `factory`, with the unused end of that given to the code.

    MicroPython puts its files after the last partition, so they stay where they are.
    """
    at = partitions.index(FACTORY)
    shrunk = replace(FACTORY, size=CODE.offset - FACTORY.offset)
    return [*partitions[:at], shrunk, CODE, *partitions[at + 1 :]]
