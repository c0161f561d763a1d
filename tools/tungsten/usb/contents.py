"""What a board's flash holds, as seen from the ROM's bootloader."""

import enum
from dataclasses import dataclass

from tungsten.stock import image, partitions, pinning, variants
from tungsten.usb.bootloader import Bootloader, Chip

# Stock MicroPython keeps its files from the end of its last partition to the end of flash.
# One of the first two blocks says "littlefs".
FILES_OFFSET = 0x200000
_BLOCK = 0x1000


class Holds(enum.Enum):
    NOTHING = enum.auto()
    MICROPYTHON_FILES = enum.auto()
    SOMETHING_ELSE = enum.auto()


@dataclass(frozen=True)
class Survey:
    chip: Chip
    table: bytes
    pinned: bool  # whether its application is the pinned image's
    strings_size: int  # how far into its application the strings reach; 0 if it has none
    files_offset: int
    holds: Holds


def survey(bootloader: Bootloader, variant: str | None = None) -> Survey:
    """`variant` is the one that the user has asked for, which tells how small the flash may be."""
    # One read for both the table and the application's start, because each run of esptool takes seconds.
    application = partitions.FACTORY.offset - partitions.TABLE_OFFSET
    chip, start = bootloader.read(partitions.TABLE_OFFSET, application + pinning.ELF_SHA256_END)
    table, pinned = start[: partitions.TABLE_SIZE], pinning.is_application(chip.target, start[application:])
    is_small = variants.D2WD in (chip.needs, variant)
    files_offset = partitions.D2WD_FACTORY.end if is_small else FILES_OFFSET
    if chip.needs != variants.D2WD:
        files_offset = _files_offset(table) or files_offset
    files = bootloader.read(files_offset, 2 * _BLOCK)[1]
    strings_size = image.first_segment_end(start[application:])
    return Survey(chip, table, pinned, strings_size, files_offset, classify(table, files, pinned))


def machine(bootloader: Bootloader, found: Survey) -> str | None:
    """What the board's MicroPython calls itself; None if it has none."""
    if found.pinned:
        return variants.machine_of(found.chip.target, variants.GENERIC)
    if not (found.strings_size and _files_offset(found.table)):
        return None
    return variants.machine_in(bootloader.read(partitions.FACTORY.offset, found.strings_size)[1])


def _files_offset(table: bytes) -> int | None:
    """None unless the table is laid out as one of stock MicroPython's."""
    rows = partitions.read(table)
    # The code's partition ends where the stock `factory` did, so this is the same with and without it.
    end = max((row.end for row in rows if row.label != "vfs"), default=0)
    variants_last = (partitions.D2WD_FACTORY, partitions.SECOND_OTA)
    is_stock = end == FILES_OFFSET or any(row in variants_last and row.end == end for row in rows)
    return end if is_stock and all(row.offset == end for row in rows if row.label == "vfs") else None


def classify(table: bytes, files: bytes, pinned: bool = False) -> Holds:
    """What a flash holds, from its partition table and the place where MicroPython's files start."""
    micropython_layout = _files_offset(table) is not None
    if pinned and not partitions.is_whole(table):
        micropython_layout = True  # the cable was pulled while the table was being written
    if not files.strip(b"\xff") and (micropython_layout or not table.strip(b"\xff")):
        return Holds.NOTHING
    if micropython_layout and b"littlefs" in (files[8:16], files[_BLOCK + 8 : _BLOCK + 16]):
        return Holds.MICROPYTHON_FILES
    return Holds.SOMETHING_ELSE
