"""Reads JSON that a user wrote."""

import json

from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def parse(data: bytes, source: str) -> Any:
    """Read UTF-8 or UTF-16, with or without a byte-order mark. Errors name `source` and the line."""
    # Most commands are short, plain ASCII. The built-in reader is lax, but if its result is
    # written with the very same characters, it overlooked nothing, and the strict one can stay on flash.
    plain = 0 < len(data) < 256 and max(data) < 127 and data.count(b"[") + data.count(b"{") < 8
    if plain and not (b"\\" in data or b"NaN" in data or b"Inf" in data):
        try:
            value = json.loads(data)
            if _marks(json.dumps(value).encode()) == _marks(data):
                return value
        except ValueError:
            pass
    return files.borrow("firmware.text.jsonreader").parse(data, source)


def _marks(data: bytes) -> list[bytes]:
    """The text without its spaces, cut at each comma and bracket, and in an order that ignores that of keys."""
    return sorted(b"".join(data.split()).replace(b"{", b",{,").replace(b"}", b",},").split(b","))
