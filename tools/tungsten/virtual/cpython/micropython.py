"""The `micropython` module, for device code on CPython."""

from typing import TypeVar

from tungsten.virtual.cpython.viper import viper

__all__ = ["const", "heap_lock", "heap_unlock", "native", "stack_use", "viper"]

_T = TypeVar("_T")


def const(value: _T) -> _T:
    return value


native = const


def heap_lock() -> None:
    """CPython has no such lock; allocation is checked on MicroPython."""


heap_unlock = heap_lock


def stack_use() -> int:
    """CPython's calls take none of the chip's small stack."""
    return 0
