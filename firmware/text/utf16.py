"""UTF-16, as Windows saves it. MicroPython has no codec for it."""

from micropython import const

from firmware.text import surrogates
from firmware.text.checks import invalid

_BYTE_ORDER_MARK = const(0xFEFF)


def to_utf8(data: bytes, source: str) -> bytes:
    big_endian = data.startswith(b"\xfe\xff") or data[0] == 0
    high, low = (0, 1) if big_endian else (1, 0)
    result = bytearray()
    first_half = 0
    for at in range(0, len(data) - 1, 2):
        code = data[at + high] << 8 | data[at + low]
        if bool(first_half) != surrogates.is_second(code):
            raise invalid(source, "is neither UTF-8 nor UTF-16 text")
        if surrogates.is_first(code):
            first_half = code
        elif code != _BYTE_ORDER_MARK:
            if first_half:
                code = surrogates.join(first_half, code)
                first_half = 0
            result.extend(chr(code).encode())
    return bytes(result)
