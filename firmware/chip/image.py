"""The code image: every module and data file of the firmware, in one file.

header    `HEADER`, and a CRC-32 of it
slots     a hash table by the path's CRC-32, with linear probing: the offset of an entry, or 0
entries   each an `ENTRY`, its path and its content. A folder's content is its names, a line each
links     in a linked image, what a frozen build would hold: see `tungsten.build.linker`
heads     of each linked module, the start of its .mpy, which lists its names

Only a module that loads into RAM needs its head, so the partition holds just what comes before those.
"""

import binascii
import hashlib
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

NAME = "tungsten.img"
MOUNT = "/code"

MAGIC = b"TUN1"
HEADER = "<4sI32s32s6Q32s"
HEADER_SIZE = 160
SLOTS = 512
# The content's size, the offset of its linked module or 0, its head's offset and size, whether it is a folder,
# and the path's length.
ENTRY = "<IIIHBB"
ENTRY_SIZE = 16

BLOCK = 4096


class Header:
    """Raises ValueError unless `data` starts with a sound header. In an image that is not linked, addresses are 0."""

    def __init__(self, data: bytes) -> None:
        fields = data[: HEADER_SIZE - 4]
        if data[:4] != MAGIC or data[len(fields) : HEADER_SIZE] != struct.pack("<I", binascii.crc32(fields)):
            raise ValueError
        values = struct.unpack_from(HEADER, data)
        self.mapped_size: int = values[1]
        self.digest: bytes = values[2]  # the SHA-256 of all that follows the header
        # The MicroPython that it is linked for, as `pinned.IMAGES` describes it.
        self.elf_sha256: bytes = values[3]
        self.esp_mmu_map: int = values[4]
        self.mapped_at: int = values[5]
        self.last_pool: int = values[6]
        self.qstr_last_chunk: int = values[7]
        # The addresses of its pool of names, and of a bytes object that is the whole image.
        self.pool: int = values[8]
        self.itself: int = values[9]
        self.mapped_digest: bytes = values[10]  # as `digest`, up to `mapped_size`


def is_whole(file: BinaryIO, header: Header) -> bool:
    digest = hashlib.sha256()
    block = memoryview(bytearray(BLOCK))
    file.seek(HEADER_SIZE)
    while size := file.readinto(block):  # type: ignore[attr-defined]
        digest.update(block[:size])
    return bytes(digest.digest()) == header.digest
