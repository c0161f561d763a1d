"""The strict JSON reader, for whatever `jsontext` cannot be sure of.

MicroPython's own takes a missing comma or a cut-off file without complaint, names no line,
and splits an escaped emoji into two invalid halves.
"""

import json

from micropython import const

from firmware.store import files
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.text.checks import Invalid

MAX_DEPTH = 10

_UNEXPECTED = const("expected a key or value; use straight double quotes, and no comments")


def parse(data: bytes, source: str) -> Any:
    """Read UTF-8 or UTF-16, with or without a byte-order mark. Errors name `source` and the line."""
    if data[:3] == b"\xef\xbb\xbf":
        data = data[3:]
    elif data[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in data[:2]:
        data = files.borrow("firmware.text.utf16").to_utf8(data, source)
    reader = _Reader(data, source)
    value = reader.value(0)
    if reader.peek():
        raise reader.error("there is more text after the end")
    return value


class _Reader:
    def __init__(self, data: bytes, source: str) -> None:
        self.data = data
        self.source = source
        self.at = 0

    def error(self, cause: str) -> Invalid:
        return invalid(self.source, "line %d: %s" % (self.data.count(b"\n", 0, self.at) + 1, cause))

    def peek(self) -> bytes:
        data = self.data
        while self.at < len(data) and data[self.at] in (32, 10, 13, 9):
            self.at += 1
        return data[self.at : self.at + 1]

    def take(self, mark: bytes) -> bool:
        found = self.peek() == mark
        self.at += found
        return found

    def value(self, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise self.error("nested more than %d deep" % MAX_DEPTH)
        if self.peek() == b'"':
            return self.string()
        is_object = self.take(b"{")
        if not is_object and not self.take(b"["):
            return self.word()
        close = b"}" if is_object else b"]"
        result: Any = {} if is_object else []
        while not self.take(close):
            if result:
                if not self.take(b","):
                    raise self.error("expected a comma or " + close.decode())
                comma = self.at
                if self.peek() == close:
                    self.at = comma
                    raise self.error("remove the comma before " + close.decode())
            if is_object:
                key = self.string()
                if key in result:
                    raise self.error("%s is given twice" % key[:40])
                if not self.take(b":"):
                    raise self.error("expected a colon")
                result[key] = self.value(depth + 1)
            else:
                result.append(self.value(depth + 1))
        return result

    def word(self) -> Any:
        data = self.data
        start = end = self.at
        while end < len(data) and data[end] > 32 and data[end] not in (44, 93, 125):
            end += 1
        word = data[start:end]
        try:
            if word in (b"true", b"false", b"null") or (
                len(word) < 32 and word[-1:].isdigit() and not word.strip(b"0123456789+-.eE")
            ):
                self.at = end
                return json.loads(word)
        except ValueError:
            pass
        raise self.error(_UNEXPECTED)

    def string(self) -> str:
        if not self.take(b'"'):
            raise self.error(_UNEXPECTED)
        data = self.data
        pieces = []
        try:
            while True:
                end = data.index(b'"', self.at)
                escape = data.find(b"\\", self.at, end)
                plain = data[self.at : end if escape < 0 else escape]
                if plain and min(plain) < 32:
                    raise ValueError
                pieces.append(plain.decode())
                if escape < 0:
                    self.at = end + 1
                    return "".join(pieces)
                self.at = escape + 2
                if data[escape + 1] != 117:
                    pieces.append('"\\/\b\f\n\r\t'[b'"\\/bfnrt'.index(data[escape + 1 : self.at])])
                    continue
                # Behind a 1, anything but four hex digits either fails or comes out negative.
                code = int(b"1" + data[self.at : self.at + 4], 16) - 0x10000
                self.at += 4
                if code >> 10 == 0x36 and data[self.at : self.at + 2] == b"\\u":
                    self.at += 6
                    low = int(b"1" + data[self.at - 4 : self.at], 16) - 0x1DC00
                    if not low >> 10:
                        code = (code - 0xD7C0 << 10) + low
                if code >> 11 == 0x1B:
                    raise ValueError
                pieces.append(chr(code))
        except UnicodeError:
            raise self.error("the text is not UTF-8; save the file as UTF-8")
        except ValueError:
            raise self.error("a quote is not closed, or a backslash is not doubled")
