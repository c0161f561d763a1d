"""Adds to an image what a frozen build would hold, so that its modules can run where they lie.

That is one sorted pool of the names that the firmware lacks and, for each module, its tables of names and
constants and its tree of functions. They point into the .mpy files, which can also be loaded into RAM,
but never into a file's head: that lists names which other files have too, and is left out of the partition.
The structures are MicroPython 1.27's, with objects in its representation A.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import Any

from tungsten.build import mpy
from tungsten.build.runtime import Runtime

# Immediate objects, in py/obj.h.
_NONE, _FALSE, _TRUE = 0x06, 0x0E, 0x1E
_MP_CODE_BYTECODE = 2
_LONGEST_NAME = 255
_DIGIT_BITS = 16


def name_hash(data: bytes) -> int:
    """qstr_compute_hash."""
    value = 5381
    for byte in data:
        value = (value * 33 ^ byte) & 0xFFFF
    return value or 1


def can_link(module: mpy.Module) -> bool:
    """Machine code cannot run from the data cache, and a few rare constants are left to MicroPython's loader."""
    rare = any(leaf is ... or isinstance(leaf, complex) for leaf in _leaves(module.constants))
    return not (module.native_bytes or rare)


def _leaves(constants: Iterable[Any]) -> Iterator[Any]:
    for constant in constants:
        if isinstance(constant, tuple):
            yield from _leaves(constant)
        else:
            yield constant


def _is_name(text: mpy.Text) -> bool:
    """Whether a constant goes in the pool, where it takes 7 bytes and not 16."""
    return not text.is_bytes and len(text.data) <= _LONGEST_NAME and b"\0" not in text.data


def _is_generator(bytecode: bytes) -> bool:
    """From the function's signature (py/bc.h): the lowest flag is bit 6 of its second byte."""
    return bool(bytecode[0] & 0x80 and bytecode[1] & 0x40)


class Linker:
    """Appends to `image`. `more_names` are made at run time.

    `modules` are by the offsets in it at which they would start, if they had their heads.
    """

    def __init__(
        self, image: bytearray, runtime: Runtime, modules: dict[int, mpy.Module], more_names: Iterable[bytes]
    ) -> None:
        self._image, self._runtime, self._modules = image, runtime, modules
        self._word = "I" if runtime.word_size == 4 else "Q"
        self._added: dict[bytes, int] = {}
        # Number 0 is "no name", and is as empty as number 1.
        self._numbers = {name: number for number, name in enumerate(runtime.names) if number}
        self.pool = self._add_pool(more_names)

    def module(self, offset: int) -> int:
        """Link a module. Returns the address of the four words that `interpreter.become_module` takes."""
        module, base = self._modules[offset], self._runtime.mapped_at + offset
        numbers = [name if isinstance(name, int) else self._numbers[name.data] for name in module.names]
        return self._words(
            self._add(struct.pack(f"<{len(numbers)}H", *numbers)),
            self._words(*(self._object(constant, base) for constant in module.constants)),
            self._children(module.top, base),
            base + module.top.offset,
        )

    def whole_image(self) -> int:
        """End the image with a bytes object that is all of it before that."""
        return self._words(self._runtime.types["bytes"], 0, len(self._image), self._runtime.mapped_at)

    def _add(self, data: bytes, aligned: bool = True) -> int:
        """Returns the data's address. All of it is read-only, so equal data is shared."""
        if data not in self._added or aligned and self._added[data] % self._runtime.word_size:
            if aligned:
                self._image += bytes(-len(self._image) % self._runtime.word_size)
            self._added[data] = self._runtime.mapped_at + len(self._image)
            self._image += data
        return self._added[data]

    def _packed(self, *values: int) -> bytes:
        return struct.pack(f"<{len(values)}{self._word}", *values)

    def _words(self, *values: int) -> int:
        return self._add(self._packed(*values)) if values else 0

    def _add_pool(self, more_names: Iterable[bytes]) -> int:
        """A qstr_pool_t (py/qstr.h) that follows the firmware's own."""
        addresses: dict[bytes, int] = {}
        listed = list(more_names)
        for offset, module in self._modules.items():
            listed += (name.data for name in module.names if isinstance(name, mpy.Text))
            for text in _leaves(module.constants):
                if isinstance(text, mpy.Text) and _is_name(text) and text.data not in self._numbers:
                    addresses.setdefault(text.data, self._runtime.mapped_at + offset + text.offset)
        for name in listed:
            if name not in self._numbers and name not in addresses:
                addresses[name] = self._add(name + b"\0", aligned=False)
        names, before = sorted(addresses), len(self._runtime.names)
        self._numbers |= {name: before + at for at, name in enumerate(names)}
        is_sorted = 1 << 8 * self._runtime.word_size - 1
        return self._words(
            self._runtime.rom_pool,
            before | is_sorted,
            0,  # alloc: with no room here, the next name starts a small pool in RAM
            len(names),
            self._add(struct.pack(f"<{len(names)}H", *map(name_hash, names))),
            self._add(bytes(map(len, names)), aligned=False),
            *(addresses[name] for name in names),
        )

    def _object(self, value: Any, base: int) -> int:
        """An mp_obj_t."""
        types = self._runtime.types
        if value is None or isinstance(value, bool):
            return _NONE if value is None else _TRUE if value else _FALSE
        if isinstance(value, int):
            return self._integer(value)
        if isinstance(value, float):
            number = struct.pack("<f" if self._runtime.float_size == 4 else "<d", value)
            return self._add(self._packed(types["float"]) + number)
        if isinstance(value, tuple):
            return self._words(types["tuple"], len(value), *(self._object(item, base) for item in value))
        if _is_name(value):
            return self._numbers[value.data] << 3 | 2
        kind = types["bytes" if value.is_bytes else "str"]
        return self._words(kind, name_hash(value.data), len(value.data), base + value.offset)

    def _integer(self, value: int) -> int:
        """A small int, or else an mp_obj_int_t (py/mpz.h)."""
        bits = 8 * self._runtime.word_size
        if -(1 << bits - 2) <= value < 1 << bits - 2:
            return (value << 1 | 1) % (1 << bits)
        count = -(-abs(value).bit_length() // _DIGIT_BITS)
        negative, fixed_digits, allocated = value < 0, 1 << 1, count << 2
        digits = self._add(abs(value).to_bytes(count * _DIGIT_BITS // 8, "little"))
        return self._words(self._runtime.types["int"], negative | fixed_digits | allocated, count, digits)

    def _children(self, function: mpy.Function, base: int) -> int:
        return self._words(*(self._function(child, base) for child in function.children))

    def _function(self, function: mpy.Function, base: int) -> int:
        """An mp_proto_fun_t (py/emitglue.h): an mp_raw_code_t, or just the bytecode if there are no children."""
        if not function.children:
            return base + function.offset
        head = _MP_CODE_BYTECODE << 16 | _is_generator(function.code) << 24
        return self._words(head, base + function.offset, self._children(function, base))
