"""Finds the machine code in a .mpy file (format 6)."""

import io
from dataclasses import dataclass, field

FUNCTION_TABLE = "function table"

_BYTECODE, _NATIVE, _VIPER = 0, 1, 2
_OBJ_FUNCTION_TABLE, _OBJ_ELLIPSIS, _OBJ_STR, _OBJ_BYTES, _OBJ_INT, _OBJ_TUPLE = 0, 4, 5, 6, 7, 10


@dataclass
class Module:
    # An integer, FUNCTION_TABLE, or None for a kind that no kernel can use.
    constants: list[int | str | None] = field(default_factory=list)
    # In the order of the source: the file does not name them.
    kernels: list[bytes] = field(default_factory=list)
    native_bytes: int = 0


def parse(data: bytes) -> Module:
    if data[:2] != b"M\x06":
        raise ValueError("not a .mpy file of format 6")
    stream = io.BytesIO(data[4:])
    if data[2] & 0x40:
        _number(stream)  # flags for the architecture
    names, constants = _number(stream), _number(stream)
    for _ in range(names):
        size = _number(stream)
        if not size & 1:  # an odd number is a name built into the firmware
            stream.read(size // 2 + 1)
    module = Module([_constant(stream) for _ in range(constants)])
    _function(stream, module)
    return module


def _number(stream: io.BytesIO) -> int:
    value = 0
    while True:
        (byte,) = stream.read(1)
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            return value


def _constant(stream: io.BytesIO) -> int | str | None:
    (kind,) = stream.read(1)
    if kind <= _OBJ_ELLIPSIS:
        return FUNCTION_TABLE if kind == _OBJ_FUNCTION_TABLE else None
    size = _number(stream)
    if kind == _OBJ_TUPLE:
        for _ in range(size):
            _constant(stream)
        return None
    text = stream.read(size + (kind in (_OBJ_STR, _OBJ_BYTES)))
    return int(text) if kind == _OBJ_INT else None


def _function(stream: io.BytesIO, module: Module) -> None:
    header = _number(stream)
    kind, has_children, code = header & 3, header & 4, stream.read(header >> 3)
    if kind not in (_BYTECODE, _NATIVE, _VIPER):
        raise ValueError("inline assembly is not supported")
    if kind != _BYTECODE:
        _number(stream)  # a native function's prelude offset, or a viper function's flags
        module.native_bytes += len(code)
    if kind == _VIPER:
        module.kernels.append(code)
    for _ in range(_number(stream) if has_children else 0):
        _function(stream, module)
