"""Checks that a file is a whole MicroPython image before any of it is written."""

import hashlib
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from tungsten.errors import UserError
from tungsten.stock import partitions, variants
from tungsten.stock.targets import TARGETS, Target

OLDEST = (1, 27, 0)

_IMAGE_MAGIC = 0xE9
_HEADER = struct.Struct("<BB10xH9xB")  # magic, segments, chip id, whether a SHA-256 follows the image
_LARGEST_SEGMENT = 0x80000  # twice what MicroPython's strings take
_GET_ONE = "download the .bin for your chip from micropython.org, or leave out --firmware"


@dataclass(frozen=True)
class Image:
    path: Path
    target: Target
    version: tuple[int, ...]
    table: list[partitions.Partition]
    machine: str | None  # its os.uname().machine

    @property
    def variant(self) -> str | None:
        return variants.of_machine(self.target, self.machine)


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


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
    table_at = partitions.TABLE_OFFSET - target.offset
    bootloader_size = _whole_size(data)
    if bootloader_size > table_at:
        raise UserError(f"{path} is an application with no bootloader (an .app-bin); {_GET_ONE}")
    table = partitions.read(data[table_at : table_at + partitions.TABLE_SIZE])
    apps = [row.offset - target.offset for row in table if row.kind == partitions.APP]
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
    return Image(path, target, version, table, variants.machine_in(data))


def with_code_partition(image: Image) -> bytes:
    """A pinned image's bytes, with a table that has the partition for the code."""
    data = bytearray(image.path.read_bytes())
    at = partitions.TABLE_OFFSET - image.target.offset
    data[at : at + partitions.TABLE_SIZE] = partitions.write(partitions.with_code(image.table))
    return bytes(data)


def first_segment_end(start: bytes) -> int:
    """For an application that starts with these bytes, or 0 if none does. That segment has its strings."""
    size: int = struct.unpack_from("<4xI", start, _HEADER.size)[0]
    return _HEADER.size + 8 + size if start[0] == _IMAGE_MAGIC and size <= _LARGEST_SEGMENT else 0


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
