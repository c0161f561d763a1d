"""The replay itself: that it is faithful, and that it catches what only the chip would show."""

import array
import textwrap

import pytest

from support.tools import require
from tungsten.errors import UserError
from tungsten.machine_code import host, qemu
from tungsten.machine_code.assembler import ARCHITECTURES
from tungsten.machine_code.calls import Crash, recording
from tungsten.machine_code.compare import differences
from tungsten.virtual.cpython import loader


@pytest.fixture
def record(tmp_path):
    """Write a function named `kernel`, call it with each tuple of arguments, and return the calls."""

    def record(source, *arguments):
        path = tmp_path / "sample_kernels.py"
        path.write_text("import micropython\nLIMIT = 9\n@micropython.viper" + textwrap.dedent(source))
        namespace = {}
        loader.run_file(path, namespace)
        with recording() as calls:
            for args in arguments:
                namespace["kernel"](*args)
        return calls

    return record


def faults(cpu, calls):
    try:
        return differences(calls, qemu.replay(cpu, calls))
    except Crash as crash:
        return [str(crash)]


FAR_CONSTANT = """
    def kernel(first: int, second: int, table: ptr8) -> int:
        {}
"""


def test_catches_the_miscompiled_constant_index(record):
    xtensa, rv32 = ARCHITECTURES["xtensa"], ARCHITECTURES["rv32"]
    require(xtensa.qemu[0]), require(rv32.qemu[0])
    table = bytes(300) + b"\x2a"

    calls = record(FAR_CONSTANT.format("return table[300]"), (1, 2, table))
    assert differences(calls, host.replay(calls)) == []
    assert faults(rv32, calls) == []
    assert faults(xtensa, calls) == ["on xtensa, sample_kernels.kernel(1, 2, <block 0>) crashed with SIGSEGV"]

    assert faults(xtensa, record(FAR_CONSTANT.format("at = 300; return table[at]"), (1, 2, table))) == []


def test_catches_an_overflow_of_32_bits(record, cpu):
    source = """
        def kernel(value: int) -> int:
            return value * value >> 16
    """
    calls = record(source, (46340,), (65535,))
    assert differences(calls, host.replay(calls)) == []
    assert faults(cpu, calls) == ["sample_kernels.kernel(65535) returned -2, where CPython returned 65534"]


def test_catches_a_wrong_byte(record, cpu):
    source = """
        def kernel(out: ptr8, value: int):
            out[1] = value * value >> 31
    """
    assert faults(cpu, record(source, (bytearray(2), 65535))) == [
        "sample_kernels.kernel(<block 0>, 65535) left 255 in byte 1 of block 0, where CPython left 1"
    ]


CLEAR = """
    def kernel(out: ptr8, at: int, end: int):
        while at < end:
            out[at] = 0
            at += 1
"""


@pytest.mark.parametrize(("at", "end", "fault"), [(0, 6, "past the end"), (-1, 5, "before the start")])
def test_catches_an_overrun_of_one_byte(record, cpu, at, end, fault):
    # A view into a larger buffer, as a zone is: the neighbour's pixel is out of bounds too.
    zone = memoryview(bytearray(b"\xff" * 16))[4:9]
    with pytest.raises(IndexError):
        record(CLEAR, (zone, at, end))

    # CPython refuses to make that call, so change a good one.
    (good,) = record(CLEAR, (zone, 0, 5))
    calls = [good, good._replace(args=(good.args[0], at, end))]
    wanted = [f"sample_kernels.kernel(<block 0>, {at}, {end}) wrote {fault} of block 0"]
    assert faults(cpu, calls) == wanted
    assert differences(calls, host.replay(calls)) == wanted


def test_overlapping_views_stay_overlapped(record, cpu):
    source = """
        def kernel(source: ptr8, target: ptr8, count: int):
            for at in range(count):
                target[at] = source[at]
    """
    buffer = memoryview(bytearray(range(12)))
    calls = record(source, (buffer[1:], buffer[3:], 9))
    assert bytes(buffer) == bytes([0] + [1, 2] * 5 + [1])
    assert faults(cpu, calls) == differences(calls, host.replay(calls)) == []


@pytest.mark.parametrize("operator", ["//", "%"])
def test_division_rounds_as_python_does(record, cpu, operator):
    source = f"""
        def kernel(a: int, b: int) -> int:
            return a {operator} b
    """
    pairs = [(a, b) for a in (0, 6, 7, -6, -7, 2**31 - 1) for b in (1, 3, -3, 2**30)]
    assert faults(cpu, record(source, *pairs)) == []


def test_lists_tuples_and_large_constants(record, cpu):
    source = """
        def kernel(out, items, words: ptr32):
            for at in range(3):
                out[at] = items[2 - at]
            words[0] = uint(words[0]) & uint(0xFF00FF00)
    """
    calls = record(source, ([0] * 4, (4, -5, 70000), array.array("I", [0xF2345678])))
    assert faults(cpu, calls) == differences(calls, host.replay(calls)) == []


def test_a_kernel_that_needs_the_firmware_is_named(record, cpu):
    source = """
        def kernel() -> int:
            return int(LIMIT)
    """
    (fault,) = faults(cpu, record(source, ()))
    assert "sample_kernels.kernel() used a global" in fault


def test_an_argument_that_cannot_be_replayed_is_named(record):
    with pytest.raises(UserError, match="sample_kernels.kernel takes a dict"):
        record("\ndef kernel(table): pass", ({},))


def test_counts_agree_with_single_stepping(record, cpu):
    source = """
        def kernel(out: ptr8, count: int):
            for at in range(count):
                out[at] = 100 // (at + 1) if at & 1 else 7
    """
    calls = record(source, *[(bytearray(30), count) for count in (10, 20, 30)])
    counts = [count for _, count in qemu.count(cpu, calls)]

    assert counts == [count for _, count in qemu.count(cpu, calls, single_step=True)]
    short, middle, long = (count.instructions for count in counts)
    assert long - middle == middle - short > 10 * 10
    assert counts[0].helpers == {"from_object": 2, "divide": 5}
