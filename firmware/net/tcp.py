"""A TCP connection whose buffers are bounded. asyncio's streams would hold whatever a peer sends."""

import asyncio
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from firmware.chip.waiting import Ready
from firmware.chip.wire import keep_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from socket import socket

# How long a peer may keep us waiting.
IDLE_MS = const(5000)

_READ_SIZE = const(512)
# Writes gather until there is enough for a packet. No more than the most is ever copied.
_ENOUGH_TO_SEND = const(512)
_MOST_GATHERED = const(1024)


class Connection:
    """Its owner watches `deadline`, and cancels `task` when that passes."""

    def __init__(self, sock: socket, peer: str) -> None:
        sock.setblocking(False)
        self.socket = sock
        self.peer = peer
        self.task: asyncio.Task[None] | None = None
        # A trusted peer keeps its place when others are waiting for one.
        self.trusted = False
        # What was last received, and how much of it has been taken.
        self._received = b""
        self._taken = 0
        self._unsent = b""
        self.allow(IDLE_MS)

    def allow(self, ms: int) -> None:
        self.deadline = ticks_add(ticks_ms(), ms)

    def ms_left(self) -> int:
        return ticks_diff(self.deadline, ticks_ms())

    def drop(self) -> None:
        """Cancel the task, which closes the socket as it ends."""
        if self.task:
            self.task.cancel()

    async def some(self, most: int) -> bytes:
        """From 1 to `most` bytes. Raises EOFError once the peer has closed."""
        await self._receive()
        return self._take(self._taken + most)

    async def _receive(self) -> None:
        """Until something is at hand."""
        while not self._received:
            keep_up()
            received = self.socket.read(_READ_SIZE)
            if received is None:
                await Ready(self.socket)
            elif received:
                self._received = received
            else:
                raise EOFError

    def _take(self, end: int) -> bytes:
        data = self._received[self._taken : end]
        if end < len(self._received):
            self._taken = end
        else:
            self._received, self._taken = b"", 0
        return data

    async def read(self, size: int) -> bytes:
        """Exactly `size` bytes."""
        pieces = []
        while size > 0:
            pieces.append(await self.some(size))
            size -= len(pieces[-1])
        return b"".join(pieces)

    def line_at_hand(self) -> tuple[bytes, int] | None:
        """A line and its length, if all of it has been received. That is far cheaper than to await it."""
        keep_up()
        end = self._received.find(b"\n", self._taken) + 1
        if not end:
            return None
        line = self._take(end)
        return line.rstrip(), len(line)

    async def line(self, keep: int, limit: int) -> tuple[bytes, int]:
        """A line's first `keep` bytes, and its full length; reading stops once that is over `limit`."""
        kept = b""
        length = 0
        ended = False
        while not ended and length <= limit:
            await self._receive()
            end = self._received.find(b"\n", self._taken) + 1
            ended = end > 0
            data = self._take(end or len(self._received))
            kept += data[: keep - len(kept)]
            length += len(data)
        return kept.rstrip(), length

    async def discard(self, size: int) -> None:
        """Read and forget `size` bytes; or if that is negative, all that comes until the peer closes."""
        while size:
            size -= len(await self.some(size if size > 0 else _READ_SIZE))
            await asyncio.sleep_ms(0)

    async def awrite(self, data: bytes | bytearray) -> None:
        """Send `data`, or keep it for `flush` if it is short. Most of a long one is sent from where it lies."""
        keep_up()
        view = memoryview(data)
        room = _MOST_GATHERED - len(self._unsent)
        self._unsent += view[:room]
        if len(self._unsent) < _ENOUGH_TO_SEND:
            return
        await self.flush()
        await self._write_all(view[room:])
        # A long reply must not hold up the frames.
        await asyncio.sleep_ms(0)

    async def flush(self) -> None:
        gathered, self._unsent = self._unsent, b""
        await self._write_all(memoryview(gathered))

    async def _write_all(self, view: memoryview) -> None:
        while len(view):
            keep_up()
            sent = self.socket.write(view)
            if sent:
                view = view[sent:]
            else:
                await Ready(self.socket, True)
