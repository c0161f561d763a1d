"""A whole device in this process, on a virtual clock, with every way in to it and a switch for its power."""

import asyncio as host_asyncio
import itertools
import json
import socket

from firmware.chip import wire
from firmware.control import button, scheduler
from firmware.engine import catalog
from firmware.net.streams import ddp, pixels, sacn
from firmware.net.streams.datagrams import on_demand
from firmware.text import report
from support.stretches import Home
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import asyncio
from tungsten.virtual.ports import free_port
from tungsten.virtual.strip import strips_of
from tungsten.virtual.waveform import Burst, Chain

TOPIC = "flat"


class Flat:
    """It starts from the files in the working folder. `frames` is all that the LEDs have decoded."""

    def __init__(self, config, clock):
        self.config = config
        self.frames = []
        self.packets = (
            None  # a protocol, and what makes its numbered packet, which is sent ten times a second
        )
        self._ports = {"wled": free_port()} | {name: config[name]["port"] for name in ("ddp", "sacn")}
        self._stride_us = 0
        self.power_on(clock)

    @property
    def clock(self):
        return (hardware.epoch_us + hardware.now_us()) / 1e6

    def power_on(self, clock):
        hardware.power_on({"clock": int(clock)})
        hardware.fast, hardware.frozen_ms = True, 0
        strip = strips_of(self.config)[0]
        chain = Chain(strip.part, strip.output["count"])

        def decode(kind, pin, start_us, number, data):
            if kind in (hardware.BITSTREAM, hardware.PULSES):
                self.frames.append(chain.receive(Burst.from_record(kind, pin, start_us, number, bytes(data))))

        hardware.emit = decode
        self._serve, asyncio.serve = asyncio.serve, self._follow_the_clock
        self._runner = host_asyncio.Runner()
        self._run(self._start())

    def power_off(self):
        self._runner.close()
        asyncio._waiting.clear()
        asyncio.serve = self._serve
        hardware.power_on({})
        wire.senders.clear()
        catalog.keep_only(())
        report.forget_all()
        pixels._shared = None

    async def _start(self):
        self.home = Home()
        device = self.home.device

        async def pace(device):
            await device.pacer

        streams = (ddp.run, sacn.run, on_demand(self._ports["wled"], is_ddp=False), self._stream)
        for run in (pace, type(device).keep_house, button.run, scheduler.run, *streams):
            asyncio.create_task(run(device))
        await self.home.start_protocols()

    async def _stream(self, device):
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for number in itertools.count():
                if self.packets:
                    protocol, make = self.packets
                    sender.sendto(make(number % 256), ("127.0.0.1", self._ports[protocol]))
                await asyncio.sleep_ms(100)

    def _follow_the_clock(self):
        hardware.skipped_us += self._stride_us
        hardware.frozen_ms = hardware.now_us() // 1000

    def _run(self, work):
        return self._runner.run(asyncio._drive(work))

    def wait(self, ms):
        self._stride_us = 25_000 if ms > 500 else 0  # fewer turns of the loop, which are most of the cost
        self._run(asyncio.sleep_ms(ms))
        self._stride_us = 0

    def skip(self, seconds):
        """With no frames in between."""
        hardware.skipped_us += int(seconds * 1e6)
        self._follow_the_clock()

    def get(self, path):
        reply = self._run(self.home.request("GET", path)).heard
        return json.loads(reply.partition(b"\r\n\r\n")[2])

    def post(self, path, body):
        self._run(self.home.request("POST", path, body))

    def by_websocket(self, path, message):
        self._run(self.home.by_websocket(path, json.dumps(message).ljust(126)))

    def by_mqtt(self, subtopic, message):
        body = b"\0%c%s/%s%s" % (
            len(TOPIC + subtopic) + 1,
            TOPIC.encode(),
            subtopic.encode(),
            message.encode(),
        )
        size = bytes([len(body) & 127 | 128, len(body) >> 7] if len(body) > 127 else [len(body)])
        self.home.broker.unread += b"\x30" + size + body
        self.wait(120)

    def mqtt_state(self):
        last = self.home.broker.heard.rpartition(TOPIC.encode() + b"/state")[2]
        return json.JSONDecoder().raw_decode(last.decode(errors="replace"))[0]

    def press(self):
        hardware.pressed_until[self.config["button"]["pin"]] = hardware.now_us() + 150_000
        self.wait(250)
