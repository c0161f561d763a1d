"""Stays on an MQTT broker, takes commands from it, and publishes the state."""

import asyncio
import json
import socket
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from firmware.chip.wire import keep_up
from firmware.net.mqtt import light
from firmware.net.mqtt.client import PUBLISH, RETAINED, SILENCE_MS, Client, Refused
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.app import Device

_PING_SECONDS = const(10)
_LONGEST_PAUSE_SECONDS = const(16)
# Changes that come faster than this merge into one message.
_PUBLISH_MS = const(50)
_MAX_REFUSALS = const(4)  # waiting to be published
_KEY_DIGITS = const(8)
_MAX_REPLAYED_BYTES = const(1024)  # the keys of 256 scenes


class Session:
    """One connection. `_talk` does all the sending, so a slow broker holds up nothing else."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self.client = Client(socket.socket(), "")
        identity = machine.unique_id().hex()
        self.name = "tungsten_" + identity
        self.topic: str = device.config["mqtt"].get("topic") or "tungsten/" + identity
        self.accepted = False
        # Why it ended, if for more than a lost connection.
        self.error = ""
        # The keys of the scenes that have an entity: see `discovery`.
        self.announced = b""
        self._tasks: list[asyncio.Task[None]] = []
        self._closed = False

        # What `_talk` has yet to do when it is woken.
        self._wake = asyncio.Event()
        self._announcement_due = True
        self._ping_due = False
        self._library_version = device.library_version
        self._replayed = bytearray()  # the keys of entities that the broker holds
        self._published: dict[str, Any] | None = None
        self._refusals: tuple[str, ...] = ()

    async def run(self) -> None:
        """Returns once the connection has failed, or the broker has been silent for too long."""
        watchers = self.device.director.watchers
        watchers.append(self._wake)
        try:
            self.client.allow(SILENCE_MS)
            self._start(self._talk)
            seconds = 0
            while not self._closed and ticks_diff(self.client.deadline, ticks_ms()) > 0:
                await asyncio.sleep_ms(1000)
                seconds += 1
                if seconds % _PING_SECONDS == 0:
                    self._ping_due = True
                    self._wake.set()
        finally:
            watchers.remove(self._wake)
            for task in self._tasks:
                task.cancel()
            self.client.socket.close()

    def _start(self, work: Callable[[], Awaitable[None]]) -> None:
        self._tasks.append(asyncio.create_task(self._close_after(work)))

    async def _close_after(self, work: Callable[[], Awaitable[None]]) -> None:
        """Whatever ends one half of the session ends it all."""
        try:
            await work()
        except (OSError, EOFError):
            pass
        except Refused as refusal:
            self.error = str(refusal)
        except Exception as error:
            self.error = report.describe(error)
        self._closed = True

    async def _open(self) -> None:
        config = self.device.config["mqtt"]
        client, topic = self.client, self.topic
        await client.connect(config["host"], config["port"])
        await client.log_in(self.name, config["user"], config["password"], topic + "/availability", "offline")
        await client.subscribe(topic + "/set", topic + "/scene", topic + "/playlist", "homeassistant/status")
        self.accepted = True
        report.note("mqtt topic " + topic)
        report.mended("mqtt")

    async def _talk(self) -> None:
        await self._open()
        self._start(self._listen)
        while True:
            self._wake.clear()
            if (
                self._announcement_due
                or self._library_version != self.device.library_version
                or self._replayed
            ):
                await self._announce()
            await self._publish_state()
            refusals, self._refusals = self._refusals, ()
            for refusal in refusals:
                await self.client.publish(self.topic + "/error", refusal, retain=False)
            if self._ping_due:
                self._ping_due = False
                await self.client.ping()
            await self.client.flush()
            await asyncio.sleep_ms(_PUBLISH_MS)
            await self._wake.wait()

    async def _announce(self) -> None:
        from firmware.net.mqtt import discovery

        library_changed = self._library_version != self.device.library_version
        self._library_version = self.device.library_version
        if self._announcement_due:
            self._announcement_due = False
            self._published = None
            await discovery.announce_all(self)
        elif library_changed:
            await discovery.announce_changes(self)
        replayed, self._replayed = bytes(self._replayed), bytearray()
        await discovery.withdraw_stale(self, replayed)

    async def _publish_state(self) -> None:
        snapshot = self.device.director.snapshot()
        if snapshot != self._published:
            self._published = snapshot
            await self.client.publish(self.topic + "/state", json.dumps(light.to_state(snapshot)))

    async def _listen(self) -> None:
        while True:
            self._hear(*await self.client.receive())
            await asyncio.sleep_ms(0)

    def _hear(self, kind: int, topic: bytes, payload: bytes | None) -> None:
        keep_up()
        levels = topic.split(b"/")
        # The broker marks as retained only what it replays from its store, and a stored command is stale.
        if levels[-1] == b"config":
            if kind == PUBLISH | RETAINED and len(levels) > 1:
                self._note_replayed(levels[-2])
        elif kind != PUBLISH or payload == b"":
            return
        elif levels[-1] == b"status":
            if payload == b"online":
                self._announcement_due = True
        else:
            try:
                if undone := light.obey(self.device.director, levels[-1].decode(), payload):
                    self._refuse("%s; the rest was done" % undone)
            except Invalid as error:
                self._refuse(str(error))
        self._wake.set()

    def _refuse(self, why: str) -> None:
        self._refusals = (self._refusals + (why,))[-_MAX_REFUSALS:]

    def _note_replayed(self, key: bytes) -> None:
        ours = len(key) == _KEY_DIGITS and not key.strip(b"0123456789abcdef")
        if ours and len(self._replayed) < _MAX_REPLAYED_BYTES:
            self._replayed.extend(bytes.fromhex(key.decode()))


async def run(device: Device) -> None:
    pause = 1
    while True:
        session = Session(device)
        await session.run()
        pause = 1 if session.accepted and not session.error else min(pause * 2, _LONGEST_PAUSE_SECONDS)
        # A few failures are no cause for alarm, and Wi-Fi reports its own.
        offline = "wifi" in device.config and not device.station.isconnected()
        if session.error or pause == _LONGEST_PAUSE_SECONDS and not offline:
            report.error("mqtt: %s; still trying" % (session.error or "the broker does not answer"), "mqtt")
        # The session took a second to notice its end.
        await asyncio.sleep_ms((pause - 1) * 1000)
