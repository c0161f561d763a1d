"""Checks that a file is a whole MicroPython image before any of it is written."""

import hashlib
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from tungsten.errors import UserError
from tungsten.stock.targets import TARGETS, Target

OLDEST = (1, 27, 0)
TABLE_OFFSET = 0x8000
TABLE_SIZE = 0xC00

_IMAGE_MAGIC = 0xE9
_HEADER = struct.Struct("<BB10xH9xB")  # magic, segments, chip id, whether a SHA-256 follows the image
_PARTITION = struct.Struct("<2sBBII16s4x")
_APP = 0
_GET_ONE = "download the .bin for your chip from micropython.org, or leave out --firmware"


@dataclass(frozen=True)
class Partition:
    kind: int
    offset: int
    size: int
    label: str


@dataclass(frozen=True)
class Image:
    path: Path
    target: Target
    version: tuple[int, ...]
    partitions: list[Partition]


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def read_partitions(table: bytes) -> list[Partition]:
    """The entries of an ESP-IDF partition table; none if it is absent or fails its MD5."""
    found = []
    for at in range(0, len(table) - _PARTITION.size + 1, _PARTITION.size):
        magic, kind, _, offset, size, label = _PARTITION.unpack_from(table, at)
        if magic == b"\xeb\xeb" and table[at + 16 : at + 32] != hashlib.md5(table[:at]).digest():
            return []
        if magic != b"\xaa\x50":
            break
        found.append(Partition(kind, offset, size, label.rstrip(b"\0").decode("ascii", "replace")))
    return found


def check(path: Path, wanted: Target | None = None) -> Image:
    data = path.read_bytes()
    if len(data) < _HEADER.size or data[0] != _IMAGE_MAGIC:
        raise UserError(f"{path} is not an ESP32 firmware image; {_GET_ONE}")
    image_id = _HEADER.unpack_from(data)[2]
    target = next((target for target in TARGETS.values() if target.image_id == image_id), None)
    if target is None:
        raise UserError(f"{path} is for a chip that Tungsten does not run on; {_GET_ONE}")
    if wanted and wanted != target:
        raise UserError(
            f"{path} is for the {target.label}, but the chip is an {wanted.label}; "
            f"use an {wanted.board} image, or leave out --firmware"
        )

    damaged = UserError(f"{path} is damaged or cut short; download it again")
    table = TABLE_OFFSET - target.offset
    bootloader_size = _whole_size(data)
    if bootloader_size > table:
        raise UserError(f"{path} is an application with no bootloader (an .app-bin); {_GET_ONE}")
    partitions = read_partitions(data[table : table + TABLE_SIZE])
    apps = [partition.offset - target.offset for partition in partitions if partition.kind == _APP]
    if not bootloader_size or not apps or not _whole_size(data[min(apps) :]):
        raise damaged

    banner = re.search(rb"MicroPython v(\d+)\.(\d+)(?:\.(\d+))?", data)
    if not banner:
        raise UserError(f"{path} is firmware, but not MicroPython; {_GET_ONE}")
    version = tuple(int(number or 0) for number in banner.groups())
    if version < OLDEST:
        raise UserError(
            f"{path} is MicroPython {dotted(version)}, which is too old; "
            f"use {dotted(OLDEST)} or later, or leave out --firmware"
        )
    return Image(path, target, version, partitions)


def _whole_size(data: bytes) -> int:
    """The size of the bootloader or application that `data` starts with, or 0 if it fails its SHA-256."""
    try:
        magic, segments, _, hashed = _HEADER.unpack_from(data)
        end = _HEADER.size
        for _ in range(segments):
            end += 8 + struct.unpack_from("<4xI", data, end)[0]
    except struct.error:
        return 0
    end = (end + 16) & ~15  # padding, with a checksum as its last byte
    if magic != _IMAGE_MAGIC or end > len(data):
        return 0
    return end if not hashed or data[end : end + 32] == hashlib.sha256(data[:end]).digest() else 0
