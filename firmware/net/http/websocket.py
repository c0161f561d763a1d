"""A WebSocket that follows the state. Microdot does the framing; this adds the limits."""

import asyncio

from microdot.websocket import WebSocket, WebSocketError
from micropython import const

from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_MAX_MESSAGE = const(2048)
_PUSH_MS = const(50)
_HEARTBEAT_PUSHES = const(40)
# A peer that has not answered a ping, or not read, for this long is dropped.
_SILENCE_MS = const(10_000)

_open: list[Any] = []


class _Socket(WebSocket):  # type: ignore[misc]
    max_message_length = _MAX_MESSAGE
    busy = False

    async def send(self, data: Any, opcode: int | None = None) -> None:
        # One message at a time, so that no more than one waits for a slow reader.
        while self.busy:
            await asyncio.sleep_ms(10)
        self.busy = True
        await super().send(data, opcode)
        self.busy = False

    async def _read_frame(self) -> Any:
        frame = await super()._read_frame()
        self.request.connection.allow(_SILENCE_MS)
        # However fast a peer sends, the frames get their turn.
        await asyncio.sleep_ms(0)
        return frame


def _accept(request: Request, sock: _Socket, protocol: str) -> Any:
    # Apart from `serve`, whose stack would keep the borrowed module alive.
    return files.borrow("firmware.net.http.handshake").accept(request, sock, protocol, len(_open))


async def serve(
    device: Device,
    request: Request,
    news: Callable[[bool], str | None],
    reply: Callable[[bytes], list[str | bytes]],
    protocol: str = "",
) -> None:
    """Sends `news(True)` at once and after changes, `news(False)` every two seconds, and `reply` to messages."""
    connection = request.connection
    request.sock = connection, connection  # type: ignore[attr-defined]
    sock = _Socket(request)
    accepted = _accept(request, sock, protocol)
    connection.corked = False
    connection.trusted = True
    changed = asyncio.Event()
    changed.set()
    pusher = None
    _open.append(sock)
    device.director.watchers.append(changed)
    try:
        await connection.awrite(accepted)
        connection.allow(_SILENCE_MS)
        pusher = asyncio.create_task(_push(sock, changed, news))
        while True:
            message = await sock.receive()
            for answer in reply(message.encode() if isinstance(message, str) else message):
                await sock.send(answer)
    except (WebSocketError, UnicodeError):
        await sock.close()
    finally:
        _open.remove(sock)
        device.director.watchers.remove(changed)
        if pusher:
            pusher.cancel()


async def _push(sock: _Socket, changed: asyncio.Event, news: Callable[[bool], str | None]) -> None:
    """Changes that come faster than a reader takes them merge into one."""
    turn = 0
    try:
        while True:
            if changed.is_set():
                changed.clear()
                await sock.send(news(True))
            if turn == 0:
                await sock.send(b"", sock.PING)
                if heartbeat := news(False):
                    await sock.send(heartbeat)
            turn = (turn + 1) % _HEARTBEAT_PUSHES
            await asyncio.sleep_ms(_PUSH_MS)
    except (OSError, MemoryError):
        sock.request.connection.allow(0)
