"""An HTTP response."""

import json

from firmware.chip import code
from firmware.chip.wire import keep_up
from firmware.net.tcp import IDLE_MS
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.net.tcp import Connection

    Body = dict[str, Any] | list[Any] | str | bytes | Iterator[str | bytes]

# With the code in RAM, the heap may have no larger hole.
_FILE_PIECE = 1024 if code.in_flash else 512
_LAST_HEADERS = b"Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\r\n"


class Response:
    """`body` is JSON data, text, bytes, or a generator of text or bytes for what is too long to hold."""

    def __init__(self, body: Body, status: int = 200, headers: dict[str, str] | None = None) -> None:
        keep_up()
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
        self.body = body.encode() if isinstance(body, str) else body
        self.status = status
        self.headers = headers or {}

    async def write(self, connection: Connection, with_body: bool) -> None:
        pieces = (self.body,) if isinstance(self.body, bytes) else self.body
        try:
            await connection.awrite(self._head())
            if with_body:
                for piece in pieces:
                    connection.allow(IDLE_MS)
                    await connection.awrite(piece.encode() if isinstance(piece, str) else piece)
            await connection.flush()
        finally:
            # A generator that was not read to its end may have a file open.
            if hasattr(self.body, "close"):
                self.body.close()

    def _head(self) -> bytes:
        reason = "OK" if self.status < 400 else "Refused"
        head = "HTTP/1.1 %d %s\r\n" % (self.status, reason)
        if "Content-Type" not in self.headers:
            head += "Content-Type: application/json\r\n"
        if isinstance(self.body, bytes):
            head += "Content-Length: %d\r\n" % len(self.body)
        for header in self.headers.items():
            head += "%s: %s\r\n" % header
        return head.encode() + _LAST_HEADERS


def shipped_file(path: str, in_image: bool = True) -> Iterator[bytes]:
    """A body for a file that ships with the firmware. The image waits for the wire itself, if it must."""
    with open(files.CODE + path, "rb") as file:
        while True:
            if not in_image:
                files.settle()
            piece = file.read(_FILE_PIECE)
            if not piece:
                return
            yield piece
