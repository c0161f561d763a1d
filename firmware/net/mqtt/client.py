"""MQTT 3.1.1 at QoS 0, on a bounded connection.

`umqtt` blocks. `mqtt_as` takes over Wi-Fi, looks names up with a blocking call, and buffers a
message of any size.
"""

import asyncio

from micropython import const

from firmware.chip.waiting import Ready
from firmware.net.tcp import Connection
from firmware.net.udp import resolve

PUBLISH = const(0x30)
RETAINED = const(0x01)
SILENCE_MS = const(25_000)

_CONNECT = const(0x10)
_CONNACK = const(0x20)
_SUBSCRIBE = const(0x82)
_PINGREQ = const(0xC0)
_PACKET_TYPE = const(0xF0)

_PROTOCOL = b"\0\4MQTT\4"
_CLEAN_WITH_RETAINED_WILL = const(0x26)
_HAS_USER = const(0x80)
_HAS_PASSWORD = const(0x40)
_KEEP_ALIVE_SECONDS = const(30)
_ACCEPTED = b"\0\0"
_WRONG_LOGIN = (b"\0\4", b"\0\5")

_MAX_PACKET = const(2048)
# EINPROGRESS, on Linux and on the chip.
_IN_PROGRESS = (115, 119)


class Refused(Exception):
    """The broker answered, and will not have us."""


def _prefixed(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2, "big") + data


class Client(Connection):
    """One task may send while another receives. Whatever comes puts the `deadline` off."""

    _subscriptions = 0

    async def connect(self, host: str, port: int) -> None:
        address = await resolve(host)
        try:
            self.socket.connect((address, port))
        except OSError as error:
            if error.args[0] not in _IN_PROGRESS:
                raise
        await Ready(self.socket, True)

    async def log_in(self, name: str, user: str, password: str, will_topic: str, will: str) -> None:
        """Raises Refused. The broker publishes `will` once it has lost us."""
        flags = _CLEAN_WITH_RETAINED_WILL
        body = _prefixed(name) + _prefixed(will_topic) + _prefixed(will)
        if user:
            flags |= _HAS_USER
            body += _prefixed(user)
            if password:
                flags |= _HAS_PASSWORD
                body += _prefixed(password)
        await self._send(_CONNECT, _PROTOCOL + bytes([flags, 0, _KEEP_ALIVE_SECONDS]) + body)
        await self.flush()
        kind, _, answer = await self.receive()
        if kind != _CONNACK or answer != _ACCEPTED:
            what = "the user or password" if answer in _WRONG_LOGIN else "the connection"
            raise Refused("the broker refused " + what)

    async def subscribe(self, *topics: str) -> None:
        self._subscriptions = self._subscriptions % 255 + 1
        packet_id = bytes([0, self._subscriptions])
        await self._send(_SUBSCRIBE, packet_id + b"".join(_prefixed(topic) + b"\0" for topic in topics))

    async def publish(self, topic: str, payload: str, retain: bool = True) -> None:
        await self._send(PUBLISH | RETAINED if retain else PUBLISH, _prefixed(topic) + payload.encode())

    async def ping(self) -> None:
        await self._send(_PINGREQ, b"")

    async def receive(self) -> tuple[int, bytes, bytes | None]:
        """A packet's first byte, its topic if it has one, and the rest, which is None if it was too long."""
        kind = (await self.some(1))[0]
        size = await self._read_size()
        body = await self.read(min(size, _MAX_PACKET))
        self.allow(SILENCE_MS)
        await self._skip(size - len(body))
        topic_end = 2 + int.from_bytes(body[:2], "big") if kind & _PACKET_TYPE == PUBLISH else 0
        return kind, body[2:topic_end], body[topic_end:] if size <= _MAX_PACKET else None

    async def _send(self, kind: int, body: bytes) -> None:
        head = bytearray([kind])
        size = len(body)
        while size > 127:
            head.append(size & 127 | 128)
            size >>= 7
        head.append(size)
        await self.awrite(bytes(head) + body)

    async def _read_size(self) -> int:
        """Up to four bytes of seven bits, lowest first. The eighth bit says that another follows."""
        size = 0
        for shift in (0, 7, 14, 21):
            digit = (await self.some(1))[0]
            size |= (digit & 127) << shift
            if digit < 128:
                return size
        raise EOFError

    async def _skip(self, size: int) -> None:
        while size:
            size -= len(await self.some(size))
            self.allow(SILENCE_MS)
            await asyncio.sleep_ms(0)
