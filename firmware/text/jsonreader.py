"""The careful JSON reader, for whatever `jsontext` cannot be sure of. It takes comments and trailing commas.

MicroPython's own takes a missing comma or a cut-off file without complaint, names no line,
and splits an escaped emoji into two invalid halves.
"""

import json

from micropython import const

from firmware.chip.wire import keep_up
from firmware.text import surrogates
from firmware.text.checks import MAX_QUOTED, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.text.checks import Invalid

MAX_DEPTH = 10

_MAX_NUMBER_BYTES = const(31)
_UTF8_MARK = b"\xef\xbb\xbf"
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
# The letters that may follow a backslash, and what each stands for.
_ESCAPES = b'"\\/bfnrt'
_ESCAPED = '"\\/\b\f\n\r\t'
_UNEXPECTED = "expected a key or value; text goes in straight double quotes"


def parse(data: bytes, source: str) -> Any:
    """Read UTF-8 or UTF-16, with or without a byte-order mark. Errors name `source` and the line."""
    if data.startswith(_UTF8_MARK):
        data = data[len(_UTF8_MARK) :]
    elif data[:2] in _UTF16_MARKS or b"\0" in data[:2]:
        from firmware.text import utf16

        data = utf16.to_utf8(data, source)
    reader = _Reader(data, source)
    if not reader.peek():
        raise invalid(source, "line 1: it is empty")
    value = reader.value(0)
    if reader.peek():
        raise reader.error("there is more text after the end")
    return value


def _is_number(word: bytes) -> bool:
    """Whether it is made of a number's characters. The built-in reader judges their order."""
    return len(word) <= _MAX_NUMBER_BYTES and word[-1:].isdigit() and not word.strip(b"0123456789+-.eE")


class _Reader:
    def __init__(self, data: bytes, source: str) -> None:
        self.data = data
        self.source = source
        self.at = 0

    def error(self, cause: str) -> Invalid:
        if self.at == len(self.data):
            cause = "it ends too soon"
        return invalid(self.source, "line %d: %s" % (self.data.count(b"\n", 0, self.at) + 1, cause))

    def peek(self) -> bytes:
        """Skip any space and comments, and return the next byte; at the end, none."""
        data = self.data
        while True:
            while self.at < len(data) and data[self.at] in b" \n\r\t":
                self.at += 1
            next_byte = data[self.at : self.at + 1]
            if next_byte != b"/":
                return next_byte
            self.skip_comment()

    def skip_comment(self) -> None:
        keep_up()
        data = self.data
        if data.startswith(b"//", self.at):
            self.at = data.find(b"\n", self.at) + 1 or len(data)
        elif data.startswith(b"/*", self.at) and (end := data.find(b"*/", self.at + 2)) > 0:
            self.at = end + 2
        else:
            raise self.error("a comment starts with //, or goes between /* and */")

    def take(self, mark: bytes) -> bool:
        if self.peek() != mark:
            return False
        self.at += 1
        return True

    def value(self, depth: int) -> Any:
        # Only this method recurses, since the chip's stack is small.
        keep_up()
        if depth > MAX_DEPTH:
            raise self.error("nested more than %d deep" % MAX_DEPTH)
        if self.peek() == b'"':
            return self.string()
        if self.take(b"{"):
            members: dict[str, Any] = {}
            while self.has_more(b"}", len(members)):
                key = self.key(members)
                members[key] = self.value(depth + 1)
            return members
        if self.take(b"["):
            items: list[Any] = []
            while self.has_more(b"]", len(items)):
                items.append(self.value(depth + 1))
            return items
        return self.word()

    def has_more(self, close: bytes, so_far: int) -> bool:
        """Take the bracket that ends an object or a list, or else the comma before its next item."""
        if self.take(close):
            return False
        if so_far and not self.take(b","):
            raise self.error("expected a comma or " + close.decode())
        return not (so_far and self.take(close))

    def key(self, members: dict[str, Any]) -> str:
        key = self.string()
        if key in members:
            raise self.error("%s is given twice" % key[:MAX_QUOTED])
        if not self.take(b":"):
            raise self.error("expected a colon")
        return key

    def word(self) -> Any:
        """A number, true, false or null."""
        data = self.data
        end = self.at
        space = ord(" ")
        while end < len(data) and data[end] > space and data[end] not in b",]}/":
            end += 1
        word = data[self.at : end]
        if word in (b"true", b"false", b"null") or _is_number(word):
            try:
                value = json.loads(word)
                self.at = end
                return value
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
                quote = data.index(b'"', self.at)
                backslash = data.find(b"\\", self.at, quote)
                plain = data[self.at : quote if backslash < 0 else backslash]
                if plain and min(plain) < ord(" "):
                    raise ValueError
                pieces.append(plain.decode())
                if backslash < 0:
                    self.at = quote + 1
                    return "".join(pieces)
                self.at = backslash
                pieces.append(self.escape())
        except UnicodeError:
            raise self.error("the text is not UTF-8; save the file as UTF-8")
        except ValueError:
            raise self.error("a quote is not closed, or a backslash is not doubled")

    def escape(self) -> str:
        """The character that the escape here stands for. Raises ValueError if there is none."""
        letter = self.data[self.at + 1 : self.at + 2]
        if letter != b"u":
            self.at += 2
            return _ESCAPED[_ESCAPES.index(letter)]
        code = self.code_unit()
        if surrogates.is_first(code):
            second = self.code_unit()
            if not surrogates.is_second(second):
                raise ValueError
            code = surrogates.join(code, second)
        elif surrogates.is_second(code):
            raise ValueError
        return chr(code)

    def code_unit(self) -> int:
        """The number in an escape of a u and four hex digits."""
        start, digits = self.data[self.at : self.at + 2], self.data[self.at + 2 : self.at + 6]
        if start != b"\\u" or len(digits) != 4 or digits.strip(b"0123456789abcdefABCDEF"):
            raise ValueError
        self.at += 6
        return int(digits, 16)
