"""A TCP connection whose buffers are bounded. asyncio's streams would hold whatever a peer sends."""

import asyncio
from time import ticks_add, ticks_ms

from micropython import const

from firmware.chip.waiting import Ready

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IDLE_MS = const(5000)

_CHUNK = const(512)


class Connection:
    """Its owner watches `deadline`, and cancels `task` when that passes."""

    def __init__(self, sock: Any, peer: str) -> None:
        sock.setblocking(False)
        self.socket = sock
        self.peer = peer
        self.task: Any = None
        self.trusted = False
        # While corked, small writes gather into one packet.
        self.corked = True
        self._unread = self._unsent = b""
        self.allow(IDLE_MS)

    def allow(self, ms: int) -> None:
        self.deadline = ticks_add(ticks_ms(), ms)

    async def some(self, most: int) -> bytes:
        """From 1 to `most` bytes. Raises EOFError once the peer has closed."""
        data = self._unread
        while not data:
            data = self.socket.read(_CHUNK)
            if data is None:
                await Ready(self.socket)
            elif not data:
                raise EOFError
        self._unread = data[most:]
        return data[:most]

    async def read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            data += await self.some(size - len(data))
        return data

    readexactly = read

    async def line(self, keep: int, limit: int) -> tuple[bytes, int]:
        """A line's first `keep` bytes, and its full length; reading stops once that is over `limit`."""
        kept = b""
        length = 0
        while length <= limit:
            data = await self.some(_CHUNK)
            end = data.find(b"\n") + 1
            kept += data[: min(end or _CHUNK, keep - len(kept))]
            length += end or len(data)
            if end:
                self._unread = data[end:]
                break
        return kept.rstrip(), length

    async def awrite(self, data: bytes) -> None:
        self._unsent += data
        if not self.corked or len(self._unsent) >= _CHUNK:
            await self.flush()
            # A long reply must not hold up the frames.
            await asyncio.sleep_ms(0)

    async def flush(self) -> None:
        while self._unsent:
            sent = self.socket.write(self._unsent)
            if sent:
                self._unsent = self._unsent[sent:]
            else:
                await Ready(self.socket, True)
