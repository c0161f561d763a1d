"""A character beyond U+FFFF, as UTF-16 and JSON's escapes write it: in two halves of ten bits each."""

from micropython import const

_FIRST = const(0xD800)
_SECOND = const(0xDC00)
_HALVES = const(1 << 10)
_BEYOND_16_BITS = const(0x10000)


def is_first(code: int) -> bool:
    return _FIRST <= code < _FIRST + _HALVES


def is_second(code: int) -> bool:
    return _SECOND <= code < _SECOND + _HALVES


def join(first: int, second: int) -> int:
    return _BEYOND_16_BITS + (first - _FIRST) * _HALVES + second - _SECOND
