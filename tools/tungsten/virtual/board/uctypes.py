"""The chip's `uctypes`. It knows the structures in `hardware.memory`; on MicroPython, other addresses are real."""

from __future__ import annotations

import sys

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_real: Any = __import__("uctypes") if sys.implementation.name == "micropython" else None


def addressof(buffer: Any) -> int:
    """The buffer is noted, so that a call into ESP-IDF can find it."""
    address: int = _real.addressof(buffer) if _real else hardware.address_for(buffer)
    hardware.memory[address] = buffer
    return address


def bytearray_at(address: int, size: int) -> Any:
    if address in hardware.fields:
        return memoryview(hardware.fields[address])[:size]
    if not _real:
        raise RuntimeError("the virtual board has nothing at %x" % address)
    return _real.bytearray_at(address, size)
