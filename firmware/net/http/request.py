"""Reads an HTTP request within fixed limits. What is past a limit is refused, not buffered."""

from micropython import const

from firmware.chip.wire import keep_up
from firmware.net.http import head
from firmware.text import jsontext
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.tcp import Connection

MAX_BODY = const(8192)
_MAX_LINE = const(1024)

# A body up to this size is read however many others are.
_SMALL_BODY = const(512)


class Request:
    # What all requests together are holding: bytes of body, and open WebSockets.
    buffered = 0
    websockets = 0

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.method = ""
        self.path = ""
        self.query = ""
        # Only those that the server uses, by their names in lower case.
        self.headers: dict[str, str] = {}
        # Bytes of body still to come. Negative until the head has said.
        self.unread = -1

    async def read_head(self) -> None:
        line, length = await self.connection.line(_MAX_LINE, _MAX_LINE)
        if length > _MAX_LINE:
            raise invalid("request line", "is longer than %d bytes" % _MAX_LINE, 414)
        await head.read(self, line, length)

    def parameter(self, name: str) -> str:
        """A value from the query, still percent-encoded; or "" if there is none."""
        for pair in self.query.split("&"):
            key, _, value = pair.partition("=")
            if key == name:
                return value
        return ""

    def subprotocols(self) -> list[str]:
        """Those that a WebSocket's client offers."""
        return [name.strip() for name in self.headers.get("sec-websocket-protocol", "").split(",")]

    def is_cross_site(self) -> bool:
        """Whether a browser says that another site's page made this request."""
        origin = self.headers.get("origin")
        if origin:
            return origin.partition("://")[2] != self.headers.get("host")
        return self.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")

    async def invite_body(self) -> None:
        """Some clients hold a large body back until they are told to go on."""
        if "expect" in self.headers:
            await self.connection.awrite(b"HTTP/1.1 100 Continue\r\n\r\n")
            await self.connection.flush()

    async def json(self) -> Any:
        """The body, whatever its content type says: `curl -d` sends the wrong one."""
        size = self.unread
        if not size:
            raise invalid("", "the body is empty; send a JSON object")
        if size > MAX_BODY:
            raise invalid("body", "is longer than %d bytes" % MAX_BODY, 413)
        if size > _SMALL_BODY and Request.buffered + size > MAX_BODY:
            raise invalid("body", "another large one is being read; try again", 429)
        Request.buffered += size
        try:
            await self.invite_body()
            body = await self.connection.read(size)
        finally:
            Request.buffered -= size
        self.unread = 0
        keep_up()
        return jsontext.parse(body, "body")
