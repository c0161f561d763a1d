"""Cuts a backup that is too large to hold into small ones, as it arrives."""

from micropython import const

from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_SPACE = const(0x20)
_QUOTE = const(0x22)
_COMMA = const(0x2C)
_SLASH = const(0x2F)
_BACKSLASH = const(0x5C)
_OPENING_BRACKETS = (0x5B, 0x7B)
_CLOSING_BRACKETS = (0x5D, 0x7D)

# How many brackets are open between two sections, and between two items of a collection.
_SECTION_DEPTH = const(1)
_ITEM_DEPTH = const(2)
_UTF8_MARK = b"\xef\xbb\xbf"
_COLLECTION_STARTS = (b'{"scenes":{', b'{"playlists":{')


class BackupSplitter:
    """Each piece is a document of its own, with one section, one scene or one playlist. For example,

        {"version": 1, "scenes": {"a": {}, "b": {}}}

    gives `{"version":1}`, `{"scenes":{"a":{}}}` and `{"scenes":{"b":{}}}`. It only follows quotes,
    comments and brackets: whatever else is wrong is left for the reader of the pieces to find.
    """

    def __init__(self, longest_piece: int) -> None:
        self._longest_piece = longest_piece
        self._piece = bytearray()
        self._depth = 0
        self._in_string = False
        self._escaped = False
        # While in a comment, its first two bytes and its latest.
        self._comment = b""
        # While in a collection, what each of its pieces starts with.
        self._collection_start = b""

    def feed(self, data: bytes) -> Iterator[bytes]:
        """The pieces that `data` completes. Raises Invalid once one grows too long."""
        for byte in data:
            if self._in_string:
                self._add_to_string(byte)
            elif self._comment or byte == _SLASH:
                self._skip_comment(byte)
            elif byte == _COMMA and self._is_between_pieces():
                yield self._cut()
            elif byte > _SPACE:
                self._add(byte)
        if len(self._piece) > self._longest_piece:
            raise invalid("body", "holds an item longer than %d bytes" % self._longest_piece, 413)

    def rest(self) -> bytes:
        """The last piece, once the document has ended."""
        return bytes(self._piece)

    def _skip_comment(self, byte: int) -> None:
        seen = self._comment + bytes((byte,))
        if len(seen) == 2 and seen not in (b"//", b"/*"):
            raise invalid("body", "a comment starts with //, or goes between /* and */")
        has_ended = seen == b"/**/" or seen[:2] == b"//" and seen[-1:] == b"\n"
        self._comment = b"" if has_ended else seen[:2] + seen[2:][-1:]

    def _add_to_string(self, byte: int) -> None:
        self._piece.append(byte)
        if self._escaped:
            self._escaped = False
        elif byte == _BACKSLASH:
            self._escaped = True
        elif byte == _QUOTE:
            self._in_string = False

    def _add(self, byte: int) -> None:
        self._piece.append(byte)
        if byte == _QUOTE:
            self._in_string = True
        elif byte in _OPENING_BRACKETS:
            self._depth += 1
            if self._depth == _ITEM_DEPTH:
                start = bytes(self._piece).lstrip(_UTF8_MARK)
                self._collection_start = start if start.lower() in _COLLECTION_STARTS else b""
        elif byte in _CLOSING_BRACKETS:
            self._depth -= 1

    def _is_between_pieces(self) -> bool:
        return self._depth == _SECTION_DEPTH or self._depth == _ITEM_DEPTH and bool(self._collection_start)

    def _cut(self) -> bytes:
        """Close the piece's open brackets, and open them again for the next."""
        self._piece.extend(b"}" * self._depth)
        piece = bytes(self._piece)
        self._piece = bytearray(self._collection_start if self._depth == _ITEM_DEPTH else b"{")
        return piece
