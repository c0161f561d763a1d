"""Reaches into MicroPython 1.27's own structures. Their fields are whole words, and are counted in words here."""

import struct

import uctypes
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# mp_obj_fun_bc_t, in py/objfun.h: base, context, child_table, bytecode.
_CONTEXT = const(1)
_CHILD_TABLE = const(2)
# mp_module_context_t, in py/bc.h: base, globals, qstr_table, obj_table.
_QSTR_TABLE = const(2)

_WORD = struct.calcsize("P")


def memory_at(address: int, size: int) -> bytearray:
    return uctypes.bytearray_at(address, size)


def _words(address: int, first: int, count: int) -> bytearray:
    return memory_at(address + first * _WORD, count * _WORD)


def object_at(address: int) -> Any:
    return struct.unpack("O", struct.pack("P", address))[0]


def become_module(function: Callable[[], None], module: int) -> None:
    """Turn a function into the top-level code of a linked module, and its module's tables into that one's.

    `module` is the address of four words: qstr_table, obj_table, child_table and bytecode.
    """
    address = struct.unpack("P", struct.pack("O", function))[0]
    context = struct.unpack("P", _words(address, _CONTEXT, 1))[0]
    _words(context, _QSTR_TABLE, 2)[:] = _words(module, 0, 2)
    _words(address, _CHILD_TABLE, 2)[:] = _words(module, 2, 2)


def replace_names(last_pool: int, qstr_last_chunk: int, pool: int, then: bytes) -> None:
    """Put a linked pool of names straight after the firmware's own, and run the source `then`.

    Every name made since the reset is dropped, and its number now stands for another. So code that is
    already loaded may only return: it must not look up a name of its own, and nothing may keep it.
    """
    last, chunk, address = _words(last_pool, 0, 1), _words(qstr_last_chunk, 0, 1), struct.pack("P", pool)
    chunk[:] = bytes(_WORD)
    last[:] = address
    exec(then, {})
