"""A device in this process, and the work that it does between two chances to send a frame.

Work is counted in the chip's instructions, as `tungsten.bench.bytecode` prices it. The clock is virtual and the
sockets are in memory, so the count is the same on every run.
"""

import json
import sys
from pathlib import Path
from typing import NamedTuple

from firmware import app, startup
from firmware.chip import wire
from firmware.chip.retained import Retained
from firmware.config import board, stored
from firmware.net.http.server import Server
from firmware.net.mqtt import service as mqtt
from firmware.net.wled import service as wled
from tungsten.bench.bytecode import Meter
from tungsten.virtual.board import network
from tungsten.virtual.cpython import asyncio

TOKEN = "0123456789abcdef0123456789abcdef"

_READABLE = 1
# Time for the tasks that merge changes to send what they have.
_AFTERMATH_MS = 120
# What a browser sends with every request.
_HEADERS = f"""Host: tungsten.local
Connection: keep-alive, Upgrade
Authorization: Bearer {TOKEN}
User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0 Safari/537.36
Accept: */*
Origin: http://tungsten.local
Accept-Encoding: gzip, deflate
Accept-Language: en-GB,en;q=0.9
Upgrade: websocket
Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==
"""


class Stretch(NamedTuple):
    instructions: int
    start: str
    end: str


class Stretches:
    """Inside `with`, it stands in for the pacer. A chance is `keep_up`, `settle` or a turn of the loop."""

    def __init__(self):
        self.found = []
        self._meter = Meter(lambda kernel, arguments, run: run())
        self._counted, self._start = 0, "the start"

    def __enter__(self):
        self._serve, asyncio.serve = asyncio.serve, lambda: self._end("an await")
        wire.pacer = self
        self._meter.__enter__()
        return self

    def __exit__(self, *error):
        self._meter.__exit__()
        self._end("the end")
        asyncio.serve, wire.pacer = self._serve, None

    def keep_up(self, for_long=False):
        caller = sys._getframe(2)
        self._end(f"{Path(caller.f_code.co_filename).name}:{caller.f_lineno}")

    settle = make_way = keep_up

    def _end(self, place):
        counted = self._meter.engine + self._meter.effect
        self.found.append(Stretch(counted - self._counted, self._start, place))
        self._counted, self._start = counted, place


class Peer:
    """The board's end of a connection. It takes all that is written at once."""

    def __init__(self):
        self.unread = self.heard = b""

    def read(self, size):
        data, self.unread = self.unread[:size], self.unread[size:]
        return data or None

    def write(self, data):
        self.heard += data
        return len(data)

    def ioctl(self, request, events):
        return events if self.unread else events & ~_READABLE

    def accept(self):
        return self, ("127.0.0.1", 50000)

    def setblocking(self, blocking):
        pass

    def connect(self, address):
        pass

    def close(self):
        pass


class Home:
    """A device that has started from the files in the working folder, and its clients."""

    def __init__(self):
        self.device = app.Device()
        self.device.board = board.this_one()
        self.device.station = network.WLAN()
        self.device.keys = {"token": TOKEN, "play_key": TOKEN}
        record = Retained()
        record.short_boots = 1
        record.save()
        self.device.config = stored.load(self.device.board)
        startup.light_up(self.device)
        self._server = Server()
        self.broker = Peer()

    async def start_protocols(self):
        await wled.run(self.device)
        session = mqtt.Session(self.device)
        session.client.socket.close()
        session.client.socket = self.broker
        self.broker.unread = b"\x20\2\0\0"
        asyncio.create_task(session.run())
        while b"/state" not in self.broker.heard.partition(b"/availabilityonline")[2]:
            await asyncio.sleep_ms(10)

    async def request(self, method, path, body=None, status=200):
        content = b"" if body is None else json.dumps(body).encode()
        head = f"{method} {path} HTTP/1.1\n{_HEADERS}Content-Length: {len(content)}\n\n"
        peer = Peer()
        peer.unread = head.replace("\n", "\r\n").encode() + content
        free = self._server.free_places()
        self._server._accept(self.device, peer)
        while self._server.free_places() < free and not peer.heard.startswith(b"HTTP/1.1 101"):
            await asyncio.sleep_ms(10)
        assert peer.heard.startswith(b"HTTP/1.1 %d" % status), peer.heard
        await asyncio.sleep_ms(_AFTERMATH_MS)
        return peer

    async def by_websocket(self, path, message):
        peer = await self.request("GET", path, status=101)
        payload = message.encode()
        peer.heard = b""
        peer.unread = b"\x81\xfe" + len(payload).to_bytes(2, "big") + bytes(4) + payload
        await asyncio.sleep_ms(_AFTERMATH_MS)
        assert peer.heard and b'{"error"' not in peer.heard
        peer.unread = b"\x88\x80" + bytes(4)
        await asyncio.sleep_ms(_AFTERMATH_MS)

    async def by_mqtt(self, topic, message):
        body = len(topic).to_bytes(2, "big") + topic.encode() + message.encode()
        self.broker.heard = b""
        self.broker.unread = bytes([0x30, len(body)]) + body
        await asyncio.sleep_ms(_AFTERMATH_MS)
        assert self.broker.heard and b"/error" not in self.broker.heard
