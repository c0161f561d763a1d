"""Stays on an MQTT broker, takes commands from it, and publishes the state."""

import asyncio
import socket
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from firmware.net.mqtt.client import PUBLISH, SILENCE_MS, Client
from firmware.store import files
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

_PINGREQ = const(0xC0)
_PING_SECONDS = const(10)
_LONGEST_PAUSE = const(16)
# Changes that come faster than this merge into one message.
_PUBLISH_MS = const(50)
_MAX_SCENES_HEARD = const(256)


class Session:
    """One connection. `talk` does all the sending, so a slow broker holds up nothing else."""

    def __init__(self, device: Device, client: Client) -> None:
        self.device = device
        self.client = client
        self.name = "tungsten_" + machine.unique_id().hex()
        self.topic: str = device.config["mqtt"].get("topic") or self.name.replace("_", "/")
        self.changed = asyncio.Event()
        self.accepted = self.closed = self.ping = False
        self.announced = -1  # the version of the library
        # The scene entities that the broker holds, to be checked against the scenes.
        self.heard: list[bytes] = []
        self.reply = self.error = ""
        self.sent: Any = None
        self.module: Any = None

    async def guard(self, work: Any) -> None:
        """Whatever ends one half of the session ends it all."""
        try:
            await work()
        except (OSError, EOFError):
            pass
        except Exception as error:
            self.error = report.describe(error)
        self.closed = True

    async def talk(self) -> None:
        client = self.client
        device = self.device
        await files.borrow("firmware.net.mqtt.hello").connect(self)
        client.task = asyncio.create_task(self.guard(self.listen))
        while True:
            await self.changed.wait()
            self.changed.clear()
            stale = self.announced != device.library_version or self.sent != device.director.snapshot()
            if stale or self.heard or self.reply:
                await self.light().catch_up(self)
            if self.ping:
                self.ping = False
                await client.send(_PINGREQ, b"")
            await client.flush()
            await asyncio.sleep_ms(_PUBLISH_MS)

    async def listen(self) -> None:
        while True:
            kind, topic, payload = await self.client.receive()
            key = topic.split(b"/")[-1]
            # The broker marks only what it replays from its store, and a stored command is stale.
            if key == b"config":
                if kind & 1 and len(self.heard) < _MAX_SCENES_HEARD:
                    self.heard.append(topic[-15:-7])
            elif kind == PUBLISH and payload != b"":
                if key != b"status":
                    self.reply = self.light().obey(self.device.director, key, payload) or self.reply
                elif payload == b"online":
                    self.announced = -1
            topic = payload = b""
            self.changed.set()
            await asyncio.sleep_ms(0)

    def light(self) -> Any:
        """Kept until the next second, so that a slider does not load it for every step."""
        self.module = self.module or files.borrow("firmware.net.mqtt.light")
        return self.module


async def run(device: Device) -> None:
    watchers = device.director.watchers
    pause = 1
    while True:
        client = Client(socket.socket(), "")
        client.allow(SILENCE_MS)
        session = Session(device, client)
        watchers.append(session.changed)
        talker = asyncio.create_task(session.guard(session.talk))
        try:
            seconds = 0
            while not session.closed and ticks_diff(client.deadline, ticks_ms()) > 0:
                await asyncio.sleep_ms(1000)
                session.module = None
                seconds += 1
                if seconds % _PING_SECONDS == 0:
                    session.ping = True
                    session.changed.set()
        finally:
            watchers.remove(session.changed)
            talker.cancel()
            if client.task:
                client.task.cancel()
            client.socket.close()
        pause = 1 if session.accepted and not session.error else min(pause * 2, _LONGEST_PAUSE)
        # A few failures are no cause for alarm, and Wi-Fi reports its own.
        offline = "wifi" in device.config and not device.station.isconnected()
        if session.error or pause == _LONGEST_PAUSE and not offline:
            report.error("mqtt: %s; still trying" % (session.error or "the broker does not answer"))
        await asyncio.sleep_ms((pause - 1) * 1000)
