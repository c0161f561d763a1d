"""Opens a WebSocket."""

from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.http.request import Request

_MAX_OPEN = 3  # which leaves two connections for requests


def accept(request: Request, sock: Any, protocol: str, already_open: int) -> bytes:
    """The reply that accepts `request`. Raises Invalid if it cannot be."""
    headers = request.headers
    asks = (
        headers.get("upgrade", "").lower() == "websocket"
        and "upgrade" in headers.get("connection", "").lower()
    )
    if not (asks and headers.get("sec-websocket-key")):
        raise invalid("Upgrade", "this route is a WebSocket", 426)
    if already_open >= _MAX_OPEN:
        raise invalid("WebSocket", "%d are open, which is the most" % _MAX_OPEN, 429)
    reply = b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    if protocol and protocol in headers.get("sec-websocket-protocol", ""):
        reply += b"Sec-WebSocket-Protocol: " + protocol.encode() + b"\r\n"
    reply += b"Sec-WebSocket-Accept: " + sock._handshake_response() + b"\r\n\r\n"
    # The request lasts as long as the socket, and its headers need not.
    headers.clear()
    return bytes(reply)
