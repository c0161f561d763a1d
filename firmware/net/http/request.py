"""Reads an HTTP request within fixed limits. What is past a limit is refused, not buffered."""

from micropython import const

from firmware.text import jsontext
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.tcp import Connection

_MAX_LINE = const(1024)
_MAX_HEAD = const(16384)  # cookies are large, but are skipped
_MAX_HEADERS = const(64)
_MAX_BODY = const(8192)

_KEPT = (
    b" host origin authorization content-length content-type transfer-encoding expect connection upgrade"
    b" sec-fetch-site sec-websocket-key sec-websocket-protocol "
)


class Request:
    # Bytes of body that all connections together are holding.
    buffered = 0

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.headers: dict[str, str] = {}
        self.method = self.path = self.query = ""
        self.unread = -1  # bytes of body, once the head says

    async def read_head(self) -> None:
        line, total = await self.connection.line(_MAX_LINE, _MAX_LINE)
        if total > _MAX_LINE:
            raise invalid("request line", "is longer than %d bytes" % _MAX_LINE, 414)
        try:
            self.method, target, version = line.decode().split()
            if target[0] != "/" or version[:7] != "HTTP/1.":
                raise ValueError
            self.path, _, self.query = target.partition("?")
            for _ in range(_MAX_HEADERS + 1):
                line, length = await self.connection.line(_MAX_LINE, _MAX_HEAD - total)
                total += length
                if total > _MAX_HEAD or not line:
                    break
                name, value = line.split(b":", 1)
                if b" " + name.lower() + b" " in _KEPT:
                    if length > 512:
                        break
                    self.headers[name.lower().decode()] = value.strip().decode()
            size = int(self.headers.get("content-length", "0"))
            if size < 0:
                raise ValueError
        except ValueError:
            raise invalid("request", "is not well-formed HTTP")
        if line or total > _MAX_HEAD:
            raise invalid("headers", "are over %d in number, or too long" % _MAX_HEADERS, 431)
        if "transfer-encoding" in self.headers:
            raise invalid("body", "needs a Content-Length; chunks are not read", 411)
        self.unread = size

    def is_cross_site(self) -> bool:
        """Whether a browser says that another site's page made this request."""
        origin = self.headers.get("origin")
        if origin:
            return origin.partition("://")[2] != self.headers.get("host")
        return self.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")

    async def invite_body(self) -> None:
        if "expect" in self.headers:
            await self.connection.awrite(b"HTTP/1.1 100 Continue\r\n\r\n")
            await self.connection.flush()

    async def json(self) -> Any:
        """The body, whatever its content type says: `curl -d` sends the wrong one."""
        size = self.unread
        if size > _MAX_BODY:
            raise invalid("body", "is longer than %d bytes" % _MAX_BODY, 413)
        if size > 512 and Request.buffered + size > _MAX_BODY:
            raise invalid("body", "another large one is being read; try again", 429)
        Request.buffered += size
        try:
            await self.invite_body()
            body = await self.connection.read(size)
        finally:
            Request.buffered -= size
        self.unread = 0
        return jsontext.parse(body, "body")
