"""The real pacer over a rig, on a virtual clock that drawing moves on by a set time."""

import asyncio as host_asyncio
from typing import NamedTuple
from unittest.mock import patch

from firmware.engine.pacer import Pacer
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import asyncio

# What a turn of asyncio's loop takes.
TURN_US = 100


class Send(NamedTuple):
    """In microseconds. It ends with its last high."""

    pin: int
    start: float
    end: float


class Paced:
    """Plays a moving picture for `ms`. Each frame's effect takes `drawing_us`; `beside` runs as another task."""

    def __init__(self, rig, ms, drawing_us=1000, beside=None):
        self.drawn_at = []
        # Each time that the frame task stood still, in microseconds.
        self.stalls = []
        rig.play({"effect": "rainbow", "speed": 10})
        rig.step()  # a first send is waited for, under the crash marker
        rig.bursts = []
        self._wait_until = hardware.wait_until
        self._task = None
        draw = rig.engine.picture.draw

        def draw_slowly(now):
            self.drawn_at.append(hardware.now_us())
            hardware.skipped_us += drawing_us() if callable(drawing_us) else drawing_us
            return draw(now)

        rig.engine.picture.draw = draw_slowly
        with (
            rig._running(),
            patch.object(asyncio, "serve", self._turn),
            patch.object(hardware, "wait_until", self._wait),
        ):
            asyncio.run(self._run(Pacer(rig.engine), ms, beside))
        self.bursts = rig.bursts
        self.sends = [
            Send(burst.pin, burst.start_ns / 1000, (burst.start_ns + burst.durations[:-1].sum()) / 1000)
            for burst in rig.bursts
        ]

    def on(self, pin):
        return [send for send in self.sends if send.pin == pin]

    def fps(self, pin):
        sends = self.on(pin)[1:]
        return 1e6 * (len(sends) - 1) / (sends[-1].start - sends[0].start)

    def most_at_once(self):
        return max(sum(other.start <= send.start < other.end for other in self.sends) for send in self.sends)

    async def _run(self, pacer, ms, beside):
        async def pace():
            await pacer

        self._task = host_asyncio.create_task(pace())
        tasks = [self._task] + ([host_asyncio.create_task(beside())] if beside else [])
        await asyncio.sleep_ms(ms)
        for task in tasks:
            if not task.cancel():
                task.result()

    def _turn(self):
        hardware.skipped_us += TURN_US
        hardware.frozen_ms = hardware.now_us() // 1000

    def _wait(self, us):
        if host_asyncio.current_task() is self._task and us > hardware.now_us():
            self.stalls.append(us - hardware.now_us())
        self._wait_until(us)
