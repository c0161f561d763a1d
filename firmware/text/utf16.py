"""UTF-16, as Windows saves it. MicroPython has no codec for it."""

from firmware.text.checks import invalid


def to_utf8(data: bytes, source: str) -> bytes:
    high = 0 if data[:2] == b"\xfe\xff" or data[0] == 0 else 1
    result = bytearray()
    first_half = 0
    for at in range(0, len(data) - 1, 2):
        code = data[at + high] << 8 | data[at + 1 - high]
        if bool(first_half) != (code >> 10 == 0x37):
            raise invalid(source, "is neither UTF-8 nor UTF-16 text")
        if code >> 10 == 0x36:
            first_half = code
        elif code != 0xFEFF:
            if first_half:
                code = 0x10000 + ((first_half & 1023) << 10 | code & 1023)
                first_half = 0
            result.extend(chr(code).encode())
    return bytes(result)
