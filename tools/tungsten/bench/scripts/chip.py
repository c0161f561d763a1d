"""Times whole frames on a board: the timer's callback, asyncio, the engine and the driver.

The wire's own time is left out, and so are the refills, by sending just one byte.
"""

import asyncio
import gc
import socket
import sys
from time import ticks_diff, ticks_us

import machine

from firmware.chip import code, waiting, wire
from firmware.chip.garbage import Collector
from firmware.engine.pacer import Pacer
from firmware.led import bitstream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tungsten.bench.scripts.player import Player

# Among the words of a call of rmt_transmit.
_SIZE = 4


def send_briefly(pin: "Any", encoding: int, timing: "Any", data: "Any") -> None:
    machine.bitstream(pin, 0, (25, 25, 25, 25), b"\0")


def shorten(driver: "Any") -> None:
    driver.reset_us = driver.bits_us = driver.frame_us = 0
    if hasattr(driver, "feed"):
        driver.feed.transmit[_SIZE] = 1


class Stopwatch:
    """Stands where the pacer expects an engine, and times whole turns of the loop."""

    fps = 1
    lanes: "Any" = ()

    def __init__(self, work: "Any") -> None:
        self.work = work
        self.plan = None
        self.done = asyncio.Event()

    def frame(self) -> bool:
        self.work()
        self.ended = ticks_us()
        if next(self.plan, None):
            self.wake()
        else:
            self.done.set()
        return True

    def moments(self, player: "Any", frames: int, gap_ms: int, frame_ms: int) -> "Any":
        """Yields before each turn. The best of three leaves out interrupts."""
        yield True  # the first turns start the pacer's timer and its tasks
        self.total = 0
        for _ in range(frames):
            if player:
                player.prepare(gap_ms, frame_ms)
            tries = []
            for _ in range(3):
                gc.collect()
                started = ticks_us()
                yield True
                tries.append(ticks_diff(self.ended, started))
                if player:
                    player.prepare(1, 1)
            if player:
                player.ms -= 3
            self.total += min(tries)

    async def run(self, sockets: int) -> None:
        listeners = [socket.socket() for _ in range(sockets)]
        for number, listener in enumerate(listeners):
            listener.bind(("127.0.0.1", 8090 + number))
            listener.listen(1)
            asyncio.create_task(wait_for(waiting.Ready(listener)))
        pacer = Pacer(self)
        pacer.collector = Collector()
        asyncio.create_task(wait_for(pacer))
        await self.done.wait()
        pacer.timer.deinit()
        for listener in listeners:
            listener.close()


async def wait_for(awaited: "Any") -> None:
    await awaited


def turn_us(player: "Any", sockets: int, frames: int, gap_ms: int, frame_ms: int) -> float:
    """A mean turn of the loop, with some sockets listening. With no player it makes no frame."""
    asyncio.new_event_loop()
    waiting.queue = asyncio.core._io_queue
    watch = Stopwatch(player.engine.frame if player else int)
    watch.plan = watch.moments(player, frames, gap_ms, frame_ms)
    asyncio.run(watch.run(sockets))
    return watch.total / frames


def frame_us(config: "Any", scene: "Any", fade: "Any", *moments: int) -> float:
    """With one socket listening, as the API's does."""
    bitstream.bitstream = send_briefly
    # The agent made the board forget its modules, and with them this, which decides the driver.
    code.in_flash = bool(getattr(sys.modules.get("_codefs"), "_mapped_at", 0))
    player = Player(config)
    for output in player.engine.outputs:
        shorten(output.driver)
    Stopwatch.lanes = player.engine.lanes
    player.play(scene, fade)
    try:
        return turn_us(player, 1, *moments)
    finally:
        release(player.engine)


def release(engine: "Any") -> None:
    """The next engine needs the RMT's blocks."""
    for lane in engine.lanes:
        lane.channel._rmt.deinit()
    wire.senders.clear()
    Stopwatch.lanes = ()
