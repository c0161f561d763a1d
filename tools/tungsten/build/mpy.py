"""Reads a .mpy file (format 6). Offsets are from its start, so that a link can point into it."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

BYTECODE, NATIVE, VIPER = 0, 1, 2
# The constant through which machine code calls MicroPython.
FUNCTION_TABLE = object()

_SINGLETONS = (FUNCTION_TABLE, None, False, True, ...)
_STR, _BYTES, _INT, _FLOAT, _COMPLEX, _TUPLE = range(5, 11)
_ARCHITECTURE_FLAGS = 0x40
_HAS_CHILDREN = 4


@dataclass(frozen=True)
class Text:
    """A name, a str or a bytes. A zero byte follows it in the file."""

    data: bytes
    offset: int
    is_bytes: bool = False


@dataclass(frozen=True)
class Function:
    kind: int
    code: bytes
    offset: int
    children: tuple["Function", ...]

    def walk(self) -> Iterator["Function"]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class Module:
    # A number is one of the names that every MicroPython has in the same place.
    names: tuple[int | Text, ...]
    constants: tuple[Any, ...]
    top: Function
    head_size: int  # up to the end of the names

    @property
    def kernels(self) -> list[bytes]:
        """In the order of the source: the file does not name them."""
        return [function.code for function in self.top.walk() if function.kind == VIPER]

    @property
    def native_bytes(self) -> int:
        return sum(len(function.code) for function in self.top.walk() if function.kind != BYTECODE)


def parse(data: bytes) -> Module:
    if data[:2] != b"M\x06":
        raise ValueError("not a .mpy file of format 6")
    stream = io.BytesIO(data)
    stream.seek(4)
    if data[2] & _ARCHITECTURE_FLAGS:
        _number(stream)
    name_count, constant_count = _number(stream), _number(stream)
    names = tuple(_name(stream) for _ in range(name_count))
    head_size = stream.tell()
    constants = tuple(_constant(stream) for _ in range(constant_count))
    return Module(names, constants, _function(stream), head_size)


def with_code(data: bytes, function: Function, code: bytes) -> bytes:
    """The file, with other code for one function that has no children."""
    old, new = (_encoded(len(body) << 3 | function.kind) for body in (function.code, code))
    return data[: function.offset - len(old)] + new + code + data[function.offset + len(function.code) :]


def _encoded(number: int) -> bytes:
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.insert(0, number & 0x7F | 0x80)
    return bytes(digits)


def _number(stream: io.BytesIO) -> int:
    value = 0
    while True:
        (byte,) = stream.read(1)
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            return value


def _text(stream: io.BytesIO, size: int, is_bytes: bool = False) -> Text:
    offset = stream.tell()
    return Text(stream.read(size + 1)[:-1], offset, is_bytes)


def _name(stream: io.BytesIO) -> int | Text:
    size, is_static = divmod(_number(stream), 2)
    return size if is_static else _text(stream, size)


def _constant(stream: io.BytesIO) -> Any:
    (kind,) = stream.read(1)
    if kind < len(_SINGLETONS):
        return _SINGLETONS[kind]
    size = _number(stream)
    if kind == _TUPLE:
        return tuple(_constant(stream) for _ in range(size))
    if kind in (_STR, _BYTES):
        return _text(stream, size, kind == _BYTES)
    return {_INT: int, _FLOAT: float, _COMPLEX: complex}[kind](stream.read(size).decode())


def _function(stream: io.BytesIO) -> Function:
    header = _number(stream)
    kind, offset = header & 3, stream.tell()
    code = stream.read(header >> 3)
    if kind not in (BYTECODE, NATIVE, VIPER):
        raise ValueError("inline assembly is not supported")
    if kind != BYTECODE:
        _number(stream)  # a native function's prelude offset, or a viper function's flags
    count = _number(stream) if header & _HAS_CHILDREN else 0
    return Function(kind, code, offset, tuple(_function(stream) for _ in range(count)))
