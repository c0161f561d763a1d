"""Turns a request into a WebSocket that follows the state."""

import asyncio
import binascii
import hashlib

from micropython import const

from firmware.net.http.framing import SERVER_ERROR, SILENCE_MS, Violation, WebSocket
from firmware.net.http.request import Request
from firmware.text import report
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from firmware.app import Device
    from firmware.net.http.framing import Message
    from firmware.net.tcp import Connection

    News = Callable[[bool], str | None]
    Reply = Callable[[bytes], Iterable[Message]]

_MAX_OPEN = const(3)  # which leaves two connections for requests
_PUSH_MS = const(50)
_HEARTBEAT_MS = const(2000)
# How long a peer has to read why we closed.
_CLOSING_MS = const(500)
# RFC 6455 fixes it.
_KEY_SUFFIX = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"


async def serve(device: Device, request: Request, news: News, reply: Reply, protocol: str = "") -> None:
    """Sends `news(True)` at once and after changes, `news(False)` every two seconds, and `reply` to messages.

    Raises Invalid if the request cannot become a WebSocket.
    """
    acceptance = _acceptance(request, protocol)
    # The request lasts as long as the socket, and its headers need not.
    request.headers.clear()
    connection = request.connection
    connection.trusted = True
    connection.allow(SILENCE_MS)
    sock = WebSocket(connection)
    Request.websockets += 1
    try:
        await connection.awrite(acceptance)
        del acceptance
        await connection.flush()
        report.mended("WebSocket")
        code = await _converse(device, connection, sock, news, reply)
    finally:
        Request.websockets -= 1
    if code:
        # Closing with bytes unread resets the connection, and the peer may lose the code.
        connection.trusted = False
        connection.allow(_CLOSING_MS)
        await connection.discard(-1)


def _acceptance(request: Request, protocol: str) -> bytes:
    """The server's half of the opening handshake."""
    headers = request.headers
    key = headers.get("sec-websocket-key")
    if (
        not key
        or request.method != "GET"
        or headers.get("upgrade", "").lower() != "websocket"
        or "upgrade" not in headers.get("connection", "").lower()
    ):
        raise invalid("Upgrade", "this route is a WebSocket", 426)
    if Request.websockets >= _MAX_OPEN:
        raise invalid("WebSocket", "%d are open, which is the most" % _MAX_OPEN, 429)
    proof = binascii.b2a_base64(hashlib.sha1(key.encode() + _KEY_SUFFIX).digest()).strip()
    lines = [
        b"HTTP/1.1 101 Switching Protocols",
        b"Upgrade: websocket",
        b"Connection: Upgrade",
        b"Sec-WebSocket-Accept: " + proof,
    ]
    if protocol and protocol in request.subprotocols():
        lines.append(b"Sec-WebSocket-Protocol: " + protocol.encode())
    return b"\r\n".join(lines) + b"\r\n\r\n"


async def _converse(
    device: Device, connection: Connection, sock: WebSocket, news: News, reply: Reply
) -> int | None:
    """Until one side closes. If that is ours, returns the code that it gave."""
    changed = asyncio.Event()
    changed.set()
    pusher = asyncio.create_task(_push(connection, sock, changed, news))
    try:
        device.director.watchers.append(changed)
        code = await _answer_messages(sock, reply)
        if code:
            await sock.close(code)
        return code
    finally:
        pusher.cancel()
        if changed in device.director.watchers:
            device.director.watchers.remove(changed)


async def _answer_messages(sock: WebSocket, reply: Reply) -> int | None:
    """Returns None when the peer closes, or else the code to close with."""
    try:
        while (message := await sock.receive()) is not None:
            for answer in reply(message):
                await sock.send(answer)
        return None
    except Violation as violation:
        return int(violation.args[0])
    except (OSError, EOFError):
        raise
    except Exception as error:
        _report(error)
        return SERVER_ERROR


async def _push(connection: Connection, sock: WebSocket, changed: asyncio.Event, news: News) -> None:
    """Changes that come faster than a reader takes them merge into one."""
    turn = 0
    try:
        while True:
            if changed.is_set():
                changed.clear()
                await _tell(sock, news(True))
            if turn == 0:
                await sock.ping()
                await _tell(sock, news(False))
            turn = (turn + 1) % (_HEARTBEAT_MS // _PUSH_MS)
            await asyncio.sleep_ms(_PUSH_MS)
    except Exception as error:
        connection.drop()
        _report(error)


async def _tell(sock: WebSocket, text: str | None) -> None:
    """Apart from `_push`, whose variables last as long as the socket."""
    if text:
        await sock.send(text)


def _report(error: Exception) -> None:
    """A peer that has gone, or a moment's lack of memory, is no fault: the client connects again."""
    if not isinstance(error, (OSError, MemoryError)):
        report.error("WebSocket failed: " + report.describe(error), "WebSocket")
