"""An HTTP response. Microdot's would take 3 KB more of the heap."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.tcp import Connection


class Response:
    """`body` is JSON data, text, bytes, or a generator of text or bytes."""

    def __init__(self, body: Any, status: int = 200, headers: dict[str, str] | None = None) -> None:
        self.body = json.dumps(body).encode() if isinstance(body, (dict, list)) else body
        self.status = status
        self.headers = {"Content-Type": "application/json"}
        self.headers.update(headers or {})

    async def write(self, connection: Connection, with_body: bool) -> None:
        body = self.body.encode() if isinstance(self.body, str) else self.body
        head = "HTTP/1.1 %d %s\r\nConnection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n"
        head %= self.status, "OK" if self.status < 400 else "Refused"
        for header in self.headers.items():
            head += "%s: %s\r\n" % header
        if isinstance(body, bytes):
            head += "Content-Length: %d\r\n" % len(body)
            body = (body,)
        try:
            await connection.awrite(head.encode() + b"\r\n")
            for piece in body if with_body else ():
                connection.allow(5000)
                await connection.awrite(piece.encode() if isinstance(piece, str) else piece)
            await connection.flush()
        finally:
            if not isinstance(body, tuple):
                body.close()
