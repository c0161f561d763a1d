"""Records kernel calls on CPython, with their memory before and after, to be replayed elsewhere."""

import contextlib
import struct
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tungsten.errors import UserError
from tungsten.machine_code.kernels import Kernel
from tungsten.virtual.cpython import viper

# Put on both sides of every block in a replay. No two neighbouring bytes are alike.
GUARD = bytes(range(0x85, 0xC5))


class View(NamedTuple):
    """A buffer argument. Buffers that overlap share a block."""

    block: int
    start: int
    size: int


class Items(NamedTuple):
    """A list or tuple of integers, held in a block as 32-bit words."""

    block: int


class Call(NamedTuple):
    kernel: Kernel
    args: tuple[int | View | Items, ...]
    before: tuple[bytes, ...]
    after: tuple[bytes, ...]
    result: int | None

    def __str__(self) -> str:
        args = [str(arg) if isinstance(arg, int) else f"<block {arg.block}>" for arg in self.args]
        return f"{self.kernel}({', '.join(args)})"


class Outcome(NamedTuple):
    """What a replay left: the result, and each block with its guards."""

    result: int | None
    guarded: tuple[bytes, ...]


class Crash(UserError):
    """A replay stopped in the middle of a call."""


def capture(function: Callable[..., Any], args: tuple[Any, ...], run: Callable[[], Any]) -> Call:
    """Make and record one call, given what a viper observer is."""
    kernel = Kernel(Path(function.__code__.co_filename), function.__name__)
    described, blocks = _describe(kernel, args)
    before = _snapshot(blocks)
    result = run()
    return Call(kernel, described, before, _snapshot(blocks), result)


@contextlib.contextmanager
def recording() -> Iterator[list[Call]]:
    """Collect every kernel call made inside the `with`."""
    calls: list[Call] = []

    def observe(function: Callable[..., Any], args: tuple[Any, ...], run: Callable[[], Any]) -> Any:
        calls.append(capture(function, args, run))
        return calls[-1].result

    viper.observers.append(observe)
    try:
        yield calls
    finally:
        viper.observers.remove(observe)


def _describe(kernel: Kernel, args: Sequence[Any]) -> tuple[tuple[int | View | Items, ...], list[Any]]:
    described: dict[int, int | View | Items] = {}
    blocks: list[Any] = []
    spans = []
    for place, arg in enumerate(args):
        if isinstance(arg, int):
            described[place] = int(arg)
        elif isinstance(arg, list | tuple) and all(isinstance(item, int) for item in arg):
            described[place] = Items(len(blocks))
            blocks.append(arg)
        else:
            try:
                view = memoryview(arg)
            except TypeError:
                raise UserError(
                    f"{kernel} takes a {type(arg).__name__}, but only kernels that take integers, "
                    "buffers and lists of integers can be run as machine code"
                ) from None
            whole = memoryview(view.obj).cast("B")
            start = _address(view) - _address(whole) if view.nbytes else 0
            spans.append((id(view.obj), start, view.nbytes, place, whole))

    owner, low, high = None, 0, 0
    for identity, start, size, place, whole in sorted(spans):
        if identity != owner or start >= high:
            # A block starts on a word, so that a misaligned view stays misaligned.
            owner, low, high = identity, start & ~3, start
            blocks.append(None)
        high = max(high, start + size)
        blocks[-1] = whole[low:high]
        described[place] = View(len(blocks) - 1, start - low, size)
    return tuple(described[place] for place in range(len(args))), blocks


def _address(view: memoryview) -> int:
    return int(np.frombuffer(view, np.uint8).ctypes.data)


def _snapshot(blocks: list[Any]) -> tuple[bytes, ...]:
    return tuple(
        bytes(block) if isinstance(block, memoryview) else struct.pack(f"<{len(block)}i", *block)
        for block in blocks
    )
