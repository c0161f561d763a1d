"""Reads JSON that a user wrote.

MicroPython's built-in reader is quick but lax, and ours is careful but slow and large. Most
commands are short and plain, and for those the built-in reader's result can be proved right.
"""

import json

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MAX_PLAIN_BYTES = const(255)
# So few that they cannot nest deeper than our reader allows.
_MAX_PLAIN_BRACKETS = const(7)


def parse(data: bytes, source: str) -> Any:
    """Read UTF-8 or UTF-16, with or without a byte-order mark. Errors name `source` and the line."""
    if _is_plain(data):
        try:
            value = json.loads(data)
            # If the result is written with the very same characters, the reader overlooked nothing.
            if _sorted_items(json.dumps(value).encode()) == _sorted_items(data):
                return value
        except ValueError:
            pass

    from firmware.text import jsonreader

    return jsonreader.parse(data, source)


def _is_plain(data: bytes) -> bool:
    """Short ASCII, with no escapes and none of the numbers that only Python's JSON has."""
    return (
        0 < len(data) <= _MAX_PLAIN_BYTES
        and max(data) <= ord("~")
        and data.count(b"[") + data.count(b"{") <= _MAX_PLAIN_BRACKETS
        and not (b"\\" in data or b"NaN" in data or b"Inf" in data)
    )


def _sorted_items(data: bytes) -> list[bytes]:
    """The text without its spaces, cut at commas and braces. Sorted, since a dict keeps no order."""
    compact = b"".join(data.split())
    with_braces_apart = compact.replace(b"{", b",{,").replace(b"}", b",},")
    return sorted(with_braces_apart.split(b","))
