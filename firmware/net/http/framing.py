"""The server's end of a WebSocket's framing, as in RFC 6455, with no extensions."""

import asyncio

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.net.tcp import Connection

    # Text, bytes, or one binary message in parts that need not be joined first.
    Message = str | bytes | tuple[bytes | bytearray, ...]

MAX_MESSAGE = const(2048)
# A peer that has not answered a ping, or not read, for this long is dropped.
SILENCE_MS = const(10_000)

# Why a socket is closed.
PROTOCOL_ERROR = const(1002)
NOT_UTF8 = const(1007)
TOO_LONG = const(1009)
SERVER_ERROR = const(1011)

# A frame's first byte.
_FINAL = const(0x80)
_RESERVED = const(0x70)
_OPCODE = const(0x0F)
_CONTINUATION = const(0)
_TEXT = const(1)
_BINARY = const(2)
_CLOSE = const(8)
_PING = const(9)
_PONG = const(10)

# Its second byte holds a short length, or says that a longer one follows.
_MASKED = const(0x80)
_LENGTH = const(0x7F)
_MAX_SHORT = const(125)
_LENGTH_IN_2_BYTES = const(126)
_LENGTH_IN_8_BYTES = const(127)


class Violation(Exception):
    """The peer broke the protocol or a limit. The argument is the code to close with."""


class WebSocket:
    """One task receives. Any number may send, and take turns."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._may_write = asyncio.Event()
        self._may_write.set()
        # Nothing may follow a close frame, or a frame that was cut short.
        self._ended = False

    async def receive(self) -> bytes | None:
        """The next message, text or binary; or None once the peer has closed. Answers pings meanwhile."""
        message = bytearray()
        kind = None
        while True:
            opcode, final, payload = await self._read_frame(MAX_MESSAGE - len(message))
            if opcode == _CLOSE:
                _check_close(payload)
                await self._write_frame(_CLOSE, (payload[:2],))
                return None
            if opcode == _PING:
                await self._write_frame(_PONG, (payload,))
            elif opcode != _PONG:
                if kind is None and opcode != _CONTINUATION:
                    kind, message = opcode, payload
                elif kind is not None and opcode == _CONTINUATION:
                    message.extend(payload)
                else:
                    raise Violation(PROTOCOL_ERROR)
                if final:
                    if kind == _TEXT:
                        _check_text(message)
                    return bytes(message)

    async def send(self, message: Message) -> None:
        if isinstance(message, str):
            await self._write_frame(_TEXT, (message.encode(),))
        else:
            await self._write_frame(_BINARY, message if isinstance(message, tuple) else (message,))

    async def ping(self) -> None:
        await self._write_frame(_PING, ())

    async def close(self, code: int) -> None:
        await self._write_frame(_CLOSE, (code.to_bytes(2, "big"),))

    async def _read_frame(self, room: int) -> tuple[int, bool, bytearray]:
        """A frame's opcode, whether it ends its message, and its payload. Data may take `room` bytes."""
        connection = self._connection
        first, second = await connection.read(2)
        opcode, final, length = first & _OPCODE, bool(first & _FINAL), second & _LENGTH
        if first & _RESERVED or not second & _MASKED:
            raise Violation(PROTOCOL_ERROR)
        if opcode in (_CLOSE, _PING, _PONG):
            if not final or length > _MAX_SHORT:
                raise Violation(PROTOCOL_ERROR)
        elif opcode in (_CONTINUATION, _TEXT, _BINARY):
            if length > _MAX_SHORT:
                width = 2 if length == _LENGTH_IN_2_BYTES else 8
                length = int.from_bytes(await connection.read(width), "big")
            if length > room:
                raise Violation(TOO_LONG)
        else:
            raise Violation(PROTOCOL_ERROR)
        payload = await self._read_masked(length)
        connection.allow(SILENCE_MS)
        return opcode, final, payload

    async def _read_masked(self, length: int) -> bytearray:
        mask = await self._connection.read(4)
        payload = bytearray(length)
        at = 0
        while True:
            # However fast a peer sends, the LEDs get their turn.
            await asyncio.sleep_ms(0)
            if at == length:
                return payload
            for byte in await self._connection.some(length - at):
                payload[at] = byte ^ mask[at & 3]
                at += 1

    async def _write_frame(self, opcode: int, parts: tuple[bytes | bytearray, ...]) -> None:
        while not self._may_write.is_set():
            await self._may_write.wait()
        if self._ended:
            return
        self._may_write.clear()
        self._ended = True
        try:
            await self._connection.awrite(_header(opcode, sum(len(part) for part in parts)))
            for part in parts:
                await self._connection.awrite(part)
            await self._connection.flush()
            self._ended = opcode == _CLOSE
        finally:
            self._may_write.set()


def _header(opcode: int, length: int) -> bytes:
    first = _FINAL | opcode
    if length <= _MAX_SHORT:
        return bytes((first, length))
    if length <= 0xFFFF:
        return bytes((first, _LENGTH_IN_2_BYTES)) + length.to_bytes(2, "big")
    return bytes((first, _LENGTH_IN_8_BYTES)) + length.to_bytes(8, "big")


def _check_text(data: bytearray) -> None:
    try:
        str(data, "utf-8")
    except UnicodeError:
        raise Violation(NOT_UTF8)


def _check_close(payload: bytearray) -> None:
    """It is empty, or holds a code that a peer may send and then a reason."""
    if payload:
        code = int.from_bytes(payload[:2], "big")
        if not (1000 <= code <= 1003 or 1007 <= code <= 1014 or 3000 <= code <= 4999):
            raise Violation(PROTOCOL_ERROR)
        _check_text(payload[2:])
