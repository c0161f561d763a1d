"""What a board's flash holds, as seen from the ROM's bootloader."""

import enum
from dataclasses import dataclass

from tungsten.stock import partitions, pinning
from tungsten.stock.targets import Target
from tungsten.usb.bootloader import Bootloader

# Stock MicroPython keeps its files from here to the end of flash.
# One of the first two blocks says "littlefs".
FILES_OFFSET = 0x200000
_BLOCK = 0x1000


class Holds(enum.Enum):
    NOTHING = enum.auto()
    MICROPYTHON_FILES = enum.auto()
    SOMETHING_ELSE = enum.auto()


@dataclass(frozen=True)
class Survey:
    target: Target
    table: bytes
    pinned: bool  # whether its application is the pinned image's
    holds: Holds


def survey(bootloader: Bootloader) -> Survey:
    # One read for both the table and the application's start, because each run of esptool takes seconds.
    application = partitions.FACTORY.offset - partitions.TABLE_OFFSET
    target, start = bootloader.read(partitions.TABLE_OFFSET, application + pinning.ELF_SHA256_END)
    table, pinned = start[: partitions.TABLE_SIZE], pinning.is_application(target, start[application:])
    files = bootloader.read(FILES_OFFSET, 2 * _BLOCK)[1]
    return Survey(target, table, pinned, classify(table, files, pinned))


def classify(table: bytes, files: bytes, pinned: bool = False) -> Holds:
    """What a flash holds, from its partition table and the place where MicroPython's files start."""
    ends = [row.end for row in partitions.read(table) if (row.label, row.offset) != ("vfs", FILES_OFFSET)]
    # The code's partition ends where the stock `factory` did, so this is true with and without it.
    micropython_layout = max(ends, default=0) == FILES_OFFSET
    if pinned and not partitions.is_whole(table):
        micropython_layout = True  # the cable was pulled while the table was being written
    if not files.strip(b"\xff") and (micropython_layout or not table.strip(b"\xff")):
        return Holds.NOTHING
    if micropython_layout and b"littlefs" in (files[8:16], files[_BLOCK + 8 : _BLOCK + 16]):
        return Holds.MICROPYTHON_FILES
    return Holds.SOMETHING_ELSE
