"""The chip's `gc`, and its heap. For MicroPython only.

A block of the heap is four words on both, so objects take as many blocks here as on the chip, at twice
the bytes. The heap is cut down to the chip's number of blocks, and its figures are the chip's. Raw bytes
take half the blocks here, so as much again is set aside for the large ones, which are the pixels
and any code in RAM.
"""

from __future__ import annotations

import gc as _host_gc

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_gc: Any = _host_gc
_SCALE = 2

_ballast: list[bytearray] = []
# What is in the heap that a chip's would not hold, in the host's bytes, and the chip's heap in its own.
_not_ours = _size = 0

collect = _gc.collect


def fit(heap_size: int, raw_bytes: int) -> None:
    """Leave the firmware the chip's heap, or all that there is if `heap_size` is 0."""
    global _not_ours, _size
    collect()
    if heap_size:
        _ballast.append(bytearray(_gc.mem_free() - _SCALE * heap_size + raw_bytes))
    _size = (_gc.mem_free() + raw_bytes) // _SCALE
    _not_ours = _gc.mem_alloc() - raw_bytes


def mem_alloc() -> int:
    return int(_gc.mem_alloc() - _not_ours) // _SCALE


def mem_free() -> int:
    """As on the chip, it counts the block that the heap could grow into."""
    grown: int = hardware.settings.get("heap_grown_by", 0)
    return _size + grown - mem_alloc() + hardware.system_free() // 2


def threshold(amount: int) -> None:
    _gc.threshold(amount * _SCALE)
