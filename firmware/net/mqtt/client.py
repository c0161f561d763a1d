"""MQTT 3.1.1 at QoS 0, on a bounded connection.

`umqtt` blocks. `mqtt_as` takes over Wi-Fi, looks names up with a blocking call, and buffers a
message of any size.
"""

import asyncio

from micropython import const

from firmware.net.tcp import Connection

PUBLISH = const(0x30)
SILENCE_MS = const(25_000)

_MAX_PACKET = const(2048)


def prefixed(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2, "big") + data


class Client(Connection):
    """One task may send while another receives. Whatever comes puts the `deadline` off."""

    async def send(self, kind: int, body: bytes) -> None:
        head = bytearray([kind])
        size = len(body)
        while size > 127:
            head.append(size & 127 | 128)
            size >>= 7
        head.append(size)
        await self.awrite(bytes(head) + body)

    async def publish(self, topic: str, payload: str, retain: bool = True) -> None:
        await self.send(PUBLISH | retain, prefixed(topic) + payload.encode())

    async def receive(self) -> tuple[int, bytes, bytes | None]:
        """A packet's first byte, its topic if it has one, and the rest, which is None if it was too long."""
        kind = (await self.some(1))[0]
        size = 0
        for shift in (0, 7, 14, 21):
            digit = (await self.some(1))[0]
            size |= (digit & 127) << shift
            if digit < 128:
                break
        else:
            raise EOFError
        body = await self.read(min(size, _MAX_PACKET))
        size -= len(body)
        skipped = size
        self.allow(SILENCE_MS)
        while size:
            size -= len(await self.some(size))
            self.allow(SILENCE_MS)
            await asyncio.sleep_ms(0)
        end = 2 + int.from_bytes(body[:2], "big") if kind & 0xF0 == PUBLISH else 0
        return kind, body[2:end], None if skipped else body[end:]
