"""Times the real firmware's frames by the board's own clock. It goes in front of `main.py`, for one boot.

It speaks over the serial line, so that reading it is no work for the network. An order is one character.
`!` times the next command to its light. A digit, or a character that follows them, asks for a reading after
that many tenths of a second; a reading covers the time since the last. Times are in microseconds.
"""

import asyncio
import io
import json
import sys
from time import ticks_diff, ticks_us

from firmware import app
from firmware.chip import waiting, wire
from firmware.led.finish_kernels import channel_sum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # The host puts the board's own main.py here.
    OWN_MAIN = b""


class Frames:
    """The times between the first output's frames, for as long as the picture moves."""

    def __init__(self, engine: "Any") -> None:
        self.moving = False
        self.light: Light | None = None
        self.begin()
        self._frame, engine.frame = engine.frame, self.frame
        driver = engine.outputs[0].driver
        self._send, driver.send = driver.send, self.send

    def begin(self) -> None:
        self.count = self.total = self.longest = 0
        # The gap in which a reading is printed is the probe's own.
        self.counts = False
        self.sent_at = ticks_us()

    def frame(self) -> bool:
        self.moving = self._frame()
        self.counts = self.counts and self.moving
        return self.moving

    def send(self, data: bytearray) -> None:
        self._send(data)
        now = ticks_us()
        if self.counts:
            gap = ticks_diff(now, self.sent_at)
            self.count += 1
            self.total += gap
            if gap > self.longest:
                self.longest = gap
        self.sent_at, self.counts = now, True
        if self.light:
            self.light.see(data, now)

    async def reading(self, after_ms: int) -> "dict[str, Any]":
        await asyncio.sleep_ms(after_ms)
        # The gap that is open may be the longest.
        count = self.count
        while self.moving and self.count == count:
            await asyncio.sleep_ms(5)
        return {"gaps": self.count, "total": self.total, "longest": self.longest}


class Light(io.IOBase):
    """From a command's arrival to the first frame with any green or blue in it.

    Nothing tells when a packet came. But it was after the last poll that found its socket empty, and
    before the poll that did not. asyncio polls this along with the sockets, so it knows both times.
    """

    def __init__(self, output: "Any") -> None:
        from firmware.net.tcp import Connection

        self._output = output
        self._polled_before = self._polled = ticks_us()
        self._arrival = self._polled, self._polled
        self._is_new_connection = self._is_red = False
        self._found: dict[str, int] = {"least": 0, "most": 0}
        dequeue, connect = waiting.queue._dequeue, Connection.__init__

        def on_ready(source: "Any") -> None:
            if hasattr(source, "setblocking") and not self._is_new_connection:
                self._arrival = self._polled_before, self._polled
            dequeue(source)

        def on_accept(*arguments: "Any") -> None:
            # A request is timed from its connection, and not from its last packet.
            self._is_new_connection = True
            connect(*arguments)

        waiting.queue._dequeue, Connection.__init__ = on_ready, on_accept
        asyncio.create_task(self._be_polled())

    async def _be_polled(self) -> None:
        await waiting.Ready(self)

    def ioctl(self, request: int, events: int) -> int:
        if request != 3:  # MP_STREAM_POLL
            return -1
        self._polled_before, self._polled = self._polled, ticks_us()
        return 0

    def see(self, data: bytearray, now: int) -> None:
        slots, step, size = self._output.slots, self._output.channels, len(data)
        is_red = not (channel_sum(data, slots[0], size, step) or channel_sum(data, slots[2], size, step))
        if self._is_red and not is_red:
            self._found["most"] = ticks_diff(now, self._arrival[0])
            self._found["least"] = ticks_diff(now, self._arrival[1])
        self._is_red = is_red

    async def time_a_command(self) -> None:
        while not self._is_red:
            await asyncio.sleep_ms(20)
        self._is_new_connection = False
        say({})
        while self._is_red:
            await asyncio.sleep_ms(100)
        say(self._found)


def say(message: "dict[str, Any]") -> None:
    print("bench:", json.dumps(message))


async def take_orders(device: "Any") -> None:
    # Only now, since a board may restart once by itself to finish starting.
    wire.settle()
    with open("main.py", "wb") as file:
        file.write(OWN_MAIN)
    while "firmware.startup" in sys.modules:
        await asyncio.sleep_ms(100)
    engine = device.director.engine
    frames = Frames(engine) if engine.outputs else None
    say({"left_off": device.config.get("error")})
    while frames:
        await waiting.Ready(sys.stdin)
        order = sys.stdin.read(1)
        if order == "!":
            frames.light = frames.light or Light(engine.outputs[0])
            await frames.light.time_a_command()
        else:
            say(await frames.reading(100 * (ord(order) - ord("0"))))
        frames.begin()


class ProbedDevice(app.Device):
    async def keep_house(self) -> None:
        asyncio.create_task(take_orders(self))
        await super().keep_house()


app.Device = ProbedDevice
