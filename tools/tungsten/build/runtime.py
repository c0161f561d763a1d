"""What the linker must know of the MicroPython that an image is for."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from firmware.chip.pinned import IMAGES, PARTITION_SIZE
from tungsten.stock import partitions, pinning
from tungsten.stock.targets import TARGETS

_APP_HEADER_SIZE = 24


@dataclass(frozen=True)
class Runtime:
    """The first fields are as `firmware.chip.pinned` describes them."""

    elf_sha256: str
    esp_mmu_map: int
    mapped_at: int
    last_pool: int
    qstr_last_chunk: int
    rom_pool: int
    types: dict[str, int]
    # Every name that it has, in the order of their numbers.
    names: Sequence[bytes]
    word_size: int = 4
    float_size: int = 4
    room: int = PARTITION_SIZE


def pinned(chip: str, names: Sequence[bytes]) -> Runtime:
    facts = {key: value for key, value in IMAGES[chip].items() if key != "file_sha256"}
    return Runtime(**facts, names=names)


def of_image(data: bytes) -> Runtime | None:
    """For a firmware's .bin; None unless it is a pinned one."""
    for chip, facts in IMAGES.items():
        if pinning.is_file(TARGETS[chip], data):
            memory = _Memory(data[partitions.FACTORY.offset - TARGETS[chip].offset :])
            return pinned(chip, _names(memory, facts["rom_pool"]))
    return None


class _Memory:
    """An ESP-IDF application's segments, by the addresses that they run at."""

    def __init__(self, app: bytes) -> None:
        self._segments = []
        at = _APP_HEADER_SIZE
        for _ in range(app[1]):
            address, size = struct.unpack_from("<II", app, at)
            self._segments.append((address, app[at + 8 : at + 8 + size]))
            at += 8 + size

    def read(self, address: int, size: int) -> bytes:
        start, data = max(segment for segment in self._segments if segment[0] <= address)
        return data[address - start : address - start + size]


def _names(memory: _Memory, pool: int) -> list[bytes]:
    """The names in a qstr_pool_t (py/qstr.h), after those of the pools before it."""
    if not pool:
        return []
    previous, _, _, count, _, lengths = struct.unpack("<6I", memory.read(pool, 24))
    pointers = struct.unpack(f"<{count}I", memory.read(pool + 24, 4 * count))
    return _names(memory, previous) + list(map(memory.read, pointers, memory.read(lengths, count)))
