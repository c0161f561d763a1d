"""The chip's `esp32.Partition`, and the interpreter's own account of itself for the linker."""

from __future__ import annotations

import struct
import sys

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Files in the board's home.
FILE = "partition.bin"
NAMES = "names.txt"
# Links take twice the room here, where words do.
SIZE = 0xA0000
ELF_SHA256 = b"the virtual board's MicroPython."

_BLOCK = 4096
# The `crash` setting names the step of the loader that is to end in a write to this address.
_NOWHERE = 8
_ELF_SHA256_OFFSET = 176

# The collector does not look in the partition, so this keeps the names that its pool follows.
_kept: list[bytes] = []
_memory: Any = __import__("uctypes") if sys.implementation.name == "micropython" else None


class Partition:
    TYPE_DATA = RUNNING = 1

    def __init__(self, which: int | str) -> None:
        self.is_app = which == Partition.RUNNING
        self.path = hardware.settings["home"] + "/" + FILE

    @staticmethod
    def find(type: int, label: str) -> list[Partition]:
        return [Partition(label)] if label == "tungsten" and hardware.settings.get("partition", True) else []

    def info(self) -> tuple[int, int, int, int, str, bool]:
        return Partition.TYPE_DATA, 0x40, 0x1B0000, SIZE, "tungsten", False

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        start = block * _BLOCK + offset
        if self.is_app:
            runs = bytes(32) if hardware.settings.get("other_micropython") else ELF_SHA256
            buffer[:] = (bytes(_ELF_SHA256_OFFSET) + runs)[start : start + len(buffer)]
        else:
            with open(self.path, "rb") as file:
                file.seek(start)
                file.readinto(buffer)

    def writeblocks(self, block: int, data: bytearray) -> None:
        """Erases whole blocks, and writes them. The `cut_at_block` setting cuts the power halfway through one."""
        if self.is_app or len(data) % _BLOCK or block * _BLOCK + len(data) > SIZE:
            raise OSError(-258, "ESP_ERR_INVALID_ARG")
        if hardware.settings.get("crash") == "rewriting":
            _memory.bytearray_at(_NOWHERE, 1)[0] = 0
        is_cut = block == hardware.settings.get("cut_at_block")
        with open(self.path, "r+b") as file:
            file.seek(block * _BLOCK)
            file.write(data[: _BLOCK // 2] + b"\xff" * (_BLOCK // 2) if is_cut else data)
        if is_cut:
            hardware.halt()


def describe_interpreter() -> dict[str, Any]:
    """List the names that exist so far, the virtual board's among them: they are this board's ROM."""
    facts = dict(hardware.settings["addresses"])
    _kept.append(bytes(_memory.bytearray_at(facts["last_pool"], 8)))
    pool = struct.unpack("P", _kept[0])[0]
    header = _memory.bytearray_at(pool, 32)
    _, before, _, count = struct.unpack("4P", header)
    struct.pack_into("P", header, 16, 0)  # alloc: nothing more goes in this pool
    with open(hardware.settings["home"] + "/" + NAMES, "w") as file:
        for number in range(before + count):
            name = struct.unpack("O", struct.pack("P", number << 3 | 2))[0] if number else ""
            file.write(name.encode().hex() + "\n" if name else "\n")
    facts["rom_pool"] = pool
    if hardware.settings.get("crash") == "starting":
        facts["last_pool"] = _NOWHERE
    facts["types"] = {kind.__name__: id(kind) for kind in (str, bytes, int, float, tuple)}
    return facts
