"""The call into C, on each chip's instruction set. The host's is run at every start of the virtual board."""

import struct
import subprocess

import pytest

from support.tools import require
from tungsten.build import trampoline
from tungsten.machine_code.assembler import ARCHITECTURES

BASE = 1 << 22
CALLEE, TRAMPOLINE, ARGS, ARRAY, WORDS, START = (BASE + 0x100 * at for at in range(1, 7))
ARGUMENTS = (1, 2, 3, 4, 5, 6)
# By each ABI: a function's six arguments as it sees them, the first being also its result.
REGISTERS = {"xtensa": range(2, 8), "rv32": range(10, 16)}


def address(cpu, register, value):
    scratch = cpu.scratch[1]
    return (
        cpu.power_of_two(register, 22)
        + cpu.small(scratch, value - BASE)
        + cpu.compute("+", register, register, scratch)
    )


def program(cpu):
    """Calls a function that makes hex digits of its arguments, and prints the words afterwards."""
    result, *others = REGISTERS[cpu.name]
    digits = b"".join(
        cpu.shift_left(result, result, 4) + cpu.compute("+", result, result, each) for each in others
    )
    number, first, second, third = cpu.system
    start = (
        address(cpu, cpu.outgoing[3], ARGS)
        + address(cpu, cpu.scratch[0], TRAMPOLINE)
        + cpu.call(cpu.scratch[0])
        + address(cpu, second, WORDS)
        + cpu.store(cpu.outgoing[0], second, 7)
        + b"".join(cpu.small(*each) for each in ((number, cpu.sys_write), (first, 1), (third, 32)))
        + cpu.syscall
        + cpu.small(number, cpu.sys_exit)
        + cpu.syscall
    )
    parts = {
        CALLEE: cpu.enter + digits + cpu.leave,
        TRAMPOLINE: trampoline.CODE[cpu.march],
        ARGS: struct.pack("<I", ARRAY),
        ARRAY: struct.pack("<4I", 0, 0, 28, WORDS),  # an mp_obj_array_t
        WORDS: struct.pack("<7I", CALLEE, *ARGUMENTS),
        START: start,
    }
    elf = b"\x7fELF\x01\x01\x01".ljust(16, b"\0") + struct.pack(
        "<HH5I6H", 2, cpu.elf_machine, 1, START, 52, 0, 0, 52, 32, 1, 0, 0, 0
    )
    elf += struct.pack("<8I", 1, 0, BASE, BASE, 0x1000, 0x1000, 7, 0x1000)
    for at, content in parts.items():
        elf = elf.ljust(at - BASE, b"\0") + content
    return elf.ljust(0x1000, b"\0")


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_it_passes_six_arguments_stores_the_result_and_returns_none(name, tmp_path):
    cpu = ARCHITECTURES[name]
    require(cpu.qemu[0])
    (tmp_path / "call").write_bytes(program(cpu))
    (tmp_path / "call").chmod(0o700)
    printed = subprocess.run(
        [*cpu.qemu, tmp_path / "call"], capture_output=True, cwd=tmp_path, timeout=60
    ).stdout
    assert struct.unpack("<8I", printed) == (0x123456, *ARGUMENTS, 6)
