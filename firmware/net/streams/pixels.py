"""What DDP and sACN share: the frame being put together, and who has the strip."""

import asyncio
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from firmware.control.live import Live
from firmware.net.streams.stream_kernels import copy_rgbw, mix_rgb
from firmware.net.streams.stream_tables import tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.control.director import Director

SILENCE_MS = const(2500)

_CLEAR_STEP = const(256)

_shared: "Pixels | None" = None


class Pixels:
    """All the outputs, end to end. A protocol calls `claim`, `write`s a frame's pieces, and then `show`."""

    def __init__(self, director: Director) -> None:
        self._director = director
        self.count = sum(output.count for output in director.engine.outputs)
        self._frame = memoryview(bytearray(4 * self.count))
        self._linear, self._mixer_numbers = tables(director.engine.mixers)
        # Who has the strip, and the bytes in each of its pixels.
        self.source: object = None
        self.channels = 0
        # In ticks: the earliest that the next frame may show, and when the source loses the strip.
        self.due = self._silent_at = 0
        # Whether a whole frame is waiting until it is due.
        self._held = False
        self._watcher: asyncio.Task[None] | None = None

    def claim(self, source: object, channels: int) -> bool:
        """Whether `source` may write. It keeps the strip until it falls silent."""
        if not self.source:
            self.source = source
            self.channels = 0
            self.due = ticks_ms()
            Live(self._director, self)
            self._watch_anew()
        if self.source is not source:
            return False
        if channels != self.channels:
            self.channels = channels
            self._clear()
        self._silent_at = ticks_add(ticks_ms(), SILENCE_MS)
        return True

    def write(self, at: int, data: bytes | memoryview) -> None:
        self._held = False
        room = min(len(data), self.count * self.channels - at)
        if room > 0:
            self._frame[at : at + room] = data[:room]

    def show(self) -> None:
        """Send the frame. One that comes too soon waits, and is dropped if another begins."""
        engine = self._director.engine
        live = self._director.live
        if not (live and live.is_wanted()):
            self._held = False
            return
        early_ms = ticks_diff(self.due, ticks_ms())
        self._held = early_ms > 0
        if self._held:
            self._watch_anew()
            return
        # Lateness is made up, by one frame at most, so that a sender at our own rate loses none.
        self.due = ticks_add(ticks_ms(), max(early_ms + 1000 // engine.fps, 0))
        rest = self._frame
        for output, numbers in zip(engine.outputs, self._mixer_numbers):
            if self.channels == 4:
                copy_rgbw(rest, output.count, output.buffers[engine.side])
            else:
                mix_rgb(rest, output.count, output.buffers[engine.side], self._linear, numbers)
            rest = rest[output.count * self.channels :]
        live.frame_is_ready()

    def release(self) -> None:
        """Hand the strip back to the scene."""
        self.source = None
        self._held = False
        self._stop_watching()
        if self._director.live:
            self._director.live.end()

    def _clear(self) -> None:
        """In steps, as the heap may have no room for a second frame."""
        black = memoryview(bytes(_CLEAR_STEP))
        for at in range(0, len(self._frame), _CLEAR_STEP):
            self.write(at, black)

    def _watch_anew(self) -> None:
        self._stop_watching()
        self._watcher = asyncio.create_task(self._watch())

    def _stop_watching(self) -> None:
        if self._watcher:
            self._watcher.cancel()
            self._watcher = None

    async def _watch(self) -> None:
        """Shows a held frame when it is due, and ends the stream after a silence."""
        while True:
            wait_ms = ticks_diff(self.due if self._held else self._silent_at, ticks_ms())
            if wait_ms > 0:
                await asyncio.sleep_ms(wait_ms)
            elif self._held:
                self.show()
            else:
                self._watcher = None  # a task cannot cancel itself
                self.release()
                return


def shared(director: Director) -> Pixels:
    """The board's one `Pixels`, made when the first protocol starts."""
    global _shared
    if _shared is None:
        _shared = Pixels(director)
    return _shared
