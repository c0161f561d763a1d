"""Lays out a Linux executable that makes some recorded calls and prints what each leaves."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from tungsten.build import mpy
from tungsten.machine_code import kernels, runtime
from tungsten.machine_code.assembler import Assembler
from tungsten.machine_code.calls import GUARD, Call, Items, Outcome, View

_PAGE = 0x1000
_OBJECT = 1 << runtime.OBJECT_BIT


class _Segment:
    def __init__(self, address: int) -> None:
        self.address = address
        self.data = bytearray()

    @property
    def end(self) -> int:
        return self.address + len(self.data)

    def add(self, data: bytes) -> int:
        """Append on a word boundary, and return the address."""
        self.data += bytes(-len(self.data) % 4)
        self.data += data
        return self.end - len(data)

    def words(self, *values: int) -> int:
        return self.add(struct.pack(f"<{len(values)}I", *(value & 0xFFFFFFFF for value in values)))


class Program:
    def __init__(self, cpu: Assembler, calls: Sequence[Call]) -> None:
        self._cpu = cpu
        self._calls = calls
        self._code = _Segment(0x0040_0000)
        self._jobs = _Segment(1 << runtime.JOBS_BIT)
        self._data = _Segment(0x2000_0000)
        self._sizes: list[int] = []

        loop, after_call = runtime.main_loop(cpu)
        self.start = self._code.add(loop)
        self.after_call = self.start + after_call
        self.helpers = {name: self._code.add(code) for name, code in runtime.helpers(cpu).items()}
        table = [self.helpers["other"]] * runtime.TABLE_SIZE
        for name, slot in runtime.HELPER_SLOTS.items():
            table[slot] = self.helpers[name]
        self._table = self._code.words(*table)

        # Everything from here up is kernels' code, or tables that never run.
        self.kernels_start = self._code.end
        modules = {path: self._add_module(path) for path in dict.fromkeys(call.kernel.path for call in calls)}
        for call in calls:
            function, entries = modules[call.kernel.path]
            self._add_job(call, entries[call.kernel.name], function)
        self._jobs.words(0)

    def _add_module(self, path: Path) -> tuple[int, dict[str, int]]:
        module, code = kernels.compiled(path, self._cpu)
        constants = [
            self._table if value is mpy.FUNCTION_TABLE else value ^ _OBJECT if isinstance(value, int) else 0
            for value in module.constants
        ]
        # A kernel goes from its function object to the module's context, and on to its constants.
        context = self._code.words(0, 0, 0, self._code.words(*constants))
        return self._code.words(0, context), {name: self._code.add(body) for name, body in code.items()}

    def _add_job(self, call: Call, entry: int, function: int) -> None:
        memory = self._data.words(0)
        blocks = [
            self._data.add(GUARD + _flip_items(call, index, block) + GUARD) + len(GUARD)
            for index, block in enumerate(call.before)
        ]
        self._sizes.append(self._data.end - memory)
        args = []
        for arg in call.args:
            if isinstance(arg, Items):
                args.append(blocks[arg.block])
            else:
                args.append((blocks[arg.block] + arg.start if isinstance(arg, View) else arg) ^ _OBJECT)
        self._jobs.words(entry, function, len(args), self._data.words(*args), memory, self._sizes[-1])

    def outcomes(self, output: bytes) -> Iterator[Outcome]:
        """Read what the program printed, as far as it got."""
        start = 0
        for call, size in zip(self._calls, self._sizes):
            memory = output[start : start + size]
            start += size
            if len(memory) < size:
                return
            at, blocks = 4, []
            for index, block in enumerate(call.before):
                first, last = at + len(GUARD), at + len(GUARD) + len(block)
                inside = _flip_items(call, index, memory[first:last])
                blocks.append(memory[at:first] + inside + memory[last : last + len(GUARD)])
                at = (last + len(GUARD) + 3) & ~3
            # Taking the object bit away, in place of flipping it, gives the signed value.
            result = int.from_bytes(memory[:4], "little") - _OBJECT
            yield Outcome(None if call.result is None else result, tuple(blocks))

    def elf(self) -> bytes:
        read_execute, read, read_write = 5, 4, 6
        segments = ((self._code, read_execute), (self._jobs, read), (self._data, read_write))
        head = b"\x7fELF\x01\x01\x01".ljust(16, b"\0")  # 32 bits, little-endian
        head += struct.pack("<HHIIIII", 2, self._cpu.elf_machine, 1, self.start, 52, 0, 0)
        head += struct.pack("<6H", 52, 32, len(segments), 0, 0, 0)
        body = b""
        for segment, access in segments:
            address, size = segment.address, len(segment.data)
            head += struct.pack("<8I", 1, _PAGE + len(body), address, address, size, size, access, _PAGE)
            body += segment.data + bytes(-size % _PAGE)
        return head.ljust(_PAGE, b"\0") + body


def _flip_items(call: Call, index: int, block: bytes) -> bytes:
    """Turn a list's integers into objects, or back."""
    if not any(isinstance(arg, Items) and arg.block == index for arg in call.args):
        return block
    return bytes((np.frombuffer(block, "<u4") ^ np.uint32(_OBJECT)).data)
