"""What DDP and sACN share: the socket, the frame being put together, and who has the strip."""

import asyncio
import socket
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from firmware.chip.waiting import Ready
from firmware.net.streams.stream_kernels import copy_rgbw, mix_rgb
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director

SILENCE_MS = const(2500)

_QUEUE = const(6)  # the datagrams that the chip holds


class Pixels:
    """All the outputs, end to end. A protocol calls `claim`, `write`s a frame's pieces, and then `show`."""

    shared: Any = None

    def __init__(self, director: Director) -> None:
        self.director = director
        engine = director.engine
        self.count = sum(output.count for output in engine.outputs)
        self.frame = memoryview(bytearray(4 * self.count))
        self.tables = files.borrow("firmware.net.streams.stream_tables").tables(engine.mixers)
        self.channels = self.deadline = self.due = 0
        self.source: Any = None
        self.task: Any = None
        # Whether a whole frame is waiting for its turn.
        self.held = False

    def claim(self, source: Any, channels: int) -> bool:
        """Whether `source` may write. It keeps the strip until it falls silent."""
        if not self.source:
            self.source = source
            self.channels = 0
            self.due = ticks_ms()
            self.task = asyncio.create_task(self._watch())
        if self.source is not source:
            return False
        if channels != self.channels:
            self.channels = channels
            self.write(0, bytes(len(self.frame)))
        self.deadline = ticks_add(ticks_ms(), SILENCE_MS)
        return True

    def write(self, at: int, data: Any) -> None:
        self.held = False
        room = min(len(data), self.count * self.channels - at)
        if room > 0:
            self.frame[at : at + room] = data[:room]

    def show(self) -> None:
        """Send the frame. One that comes too soon waits, and is dropped if another begins."""
        engine = self.director.engine
        period = 1000 // engine.fps
        early = ticks_diff(self.due, ticks_ms())
        self.held = early > 0
        if self.held:
            self.task.cancel()
            self.task = asyncio.create_task(self._watch())
            return
        # Lateness is made up, by one frame at most, so that a sender at our own rate loses none.
        self.due = ticks_add(ticks_ms(), max(early + period, 0))
        rest = self.frame
        for output, numbers in zip(engine.outputs, self.tables[1]):
            if self.channels == 4:
                copy_rgbw(rest, output.count, output.buffers[engine.side])
            else:
                mix_rgb(rest, output.count, output.buffers[engine.side], self.tables[0], numbers)
            rest = rest[output.count * self.channels :]
        if not engine.streaming:
            self.director.notify()
        engine.stream(True)

    def release(self) -> None:
        self.source = None
        self.held = False
        if self.task is not asyncio.current_task():
            self.task.cancel()
        if self.director.engine.streaming:
            self.director.engine.stream(False)
            self.director.notify()

    async def _watch(self) -> None:
        while (wait := ticks_diff(self.due if self.held else self.deadline, ticks_ms())) > 0 or self.held:
            if wait > 0:
                await asyncio.sleep_ms(wait)
            else:
                self.show()
        self.release()


async def listen(director: Director, config: dict[str, Any], receiver: Any) -> None:
    """Make a `receiver(pixels, config)`, and give its `read` every datagram for the config's port."""
    Pixels.shared = Pixels.shared or Pixels(director)
    read = receiver(Pixels.shared, config).read
    while True:
        sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            sock.setblocking(False)
            sock.bind(("0.0.0.0", config["port"]))
            # After an empty datagram the chip's socket reads nothing more, so it is replaced.
            deaf = False
            while not deaf:
                await Ready(sock)
                for _ in range(_QUEUE):
                    try:
                        packet = sock.recv(1472)
                    except OSError:
                        break
                    deaf = not packet
                    read(packet)
                packet = b""
        finally:
            sock.close()
