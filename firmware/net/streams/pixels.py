"""What the streams share: the frame being put together, and who has the strip."""

import asyncio
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from firmware.chip import heap
from firmware.control.live import Live
from firmware.draw.canvas import clear
from firmware.net.streams.stream_kernels import copy_rgbw, mix_rgb
from firmware.net.streams.stream_tables import tables
from firmware.text import report
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.control.director import Director

SILENCE_MS = const(2500)

_CLEAR_STEP = const(256)
# No time-out is shorter, so one that a sender shortens is noticed in time.
_LONGEST_SLEEP_MS = const(1000)

_shared: "Pixels | None" = None


class Pixels:
    """All the outputs, end to end. A protocol calls `claim`, `write`s a frame's pieces, and then `show`."""

    def __init__(self, director: Director) -> None:
        self._director = director
        self.count = sum(output.count for output in director.engine.outputs)
        self._frame: memoryview | None = None
        self._linear, self._mixer_numbers = tables(director.engine.mixers)
        # Who has the strip, and the bytes in each of its pixels.
        self.source: object = None
        self.channels = 0
        # In ticks: the earliest that the next frame may show, and when the source will have fallen silent.
        self.due = self._silent_at = 0
        # When a frame that is waiting shows, and when another source last asked for the strip.
        self.show_at: int | None = None
        self._asked_at: int | None = None
        self._is_silent = True
        # With either, a silent source's last frame stays.
        self._is_held = self._is_endless = False
        self._watcher: asyncio.Task[None] | None = None

    def frame(self) -> memoryview:
        """It is made when first needed, which raises MemoryError if the heap cannot spare it."""
        if self._frame is None:
            size = 4 * self.count
            heap.keep_room(-size)
            self._frame = heap.without_growing(lambda: memoryview(bytearray(size)))
        return self._frame

    def claim(self, source: object, channels: int, timeout_ms: int | None = SILENCE_MS) -> bool:
        """Whether `source` may write. It keeps the strip from others until it falls silent."""
        if self.source is not source:
            if not self._is_silent:
                self._asked_at = ticks_ms()
                return False
            self.frame()
            self.source = source
            self.channels = 0
            self._asked_at = None
            Live(self._director, self)
        if channels != self.channels:
            self.channels = channels
            self._clear()
        if self._is_silent:
            report.mended("stream")
        self._is_silent, self._is_endless = False, not timeout_ms
        self._silent_at = ticks_add(ticks_ms(), timeout_ms or SILENCE_MS)
        if not self._watcher:
            self._watch_anew()
        return True

    def drop(self, why: str, number: int) -> None:
        """Report a packet that cannot be shown, unless others can: a sender may have more pixels than we do."""
        if self._is_silent:
            from firmware.net.streams import drops

            drops.note(why, number)

    def write(self, at: int, data: bytes | memoryview) -> None:
        self.show_at = None
        room = min(len(data), self.count * self.channels - at)
        if room > 0:
            self.frame()[at : at + room] = data[:room]

    def show(self, after_ms: int = 0) -> None:
        """Send the frame. One that has to wait, for `after_ms` or for `fps`, is dropped if another begins."""
        engine = self._director.engine
        live = self._director.live
        self.show_at = None
        if not (live and live.is_wanted()):
            return
        period_ms = 1000 // engine.fps
        early_ms = ticks_diff(self.due, ticks_ms())
        # After days of a still picture, the ticks have gone round.
        if early_ms > period_ms or not engine.streaming:
            early_ms = 0
        if early_ms > 0 or after_ms:
            self.show_at = ticks_add(ticks_ms(), max(early_ms, after_ms))
            self._watch_anew()
            return
        # Lateness is made up, by one frame at most, so that a sender at our own rate loses none.
        self.due = ticks_add(ticks_ms(), max(early_ms + period_ms, 0))
        rest = self.frame()
        for output, numbers in zip(engine.outputs, self._mixer_numbers):
            if self.channels == 4:
                copy_rgbw(rest, output.count, output.buffers[engine.side])
            else:
                mix_rgb(rest, output.count, output.buffers[engine.side], self._linear, numbers)
            rest = rest[output.count * self.channels :]
        live.frame_is_ready()

    def hold(self, is_held: bool) -> None:
        """True lifts the time-out of this stream, or of the next. False ends the stream."""
        self._is_held = is_held
        if self.source and not is_held:
            self.release()

    def leave(self) -> None:
        """The source says that it has finished."""
        self._is_held = self._is_endless = False
        self._silent_at = ticks_ms()
        self._watch_anew()

    def release(self) -> None:
        """Hand the strip back to the scene."""
        self.source = self.show_at = None
        self._is_silent = True
        self._stop_watching()
        if self._director.live:
            self._director.live.end()

    def paint(self, first: int, count: int, levels: bytes) -> None:
        """Set a run of pixels to one colour, of 3 sRGB or 4 drive bytes. A new painting starts from black.

        It goes straight into the engine's buffers, so a painting needs no memory of its own.
        """
        if self.source:
            raise invalid("", "a stream has the strip; end it before setting single pixels", 409)
        engine = self._director.engine
        if not self._director.live:
            Live(self._director, self, is_painting=True).frame_is_ready()
            for output in engine.outputs:
                clear(output.buffers[engine.side])
        for output, numbers in zip(engine.outputs, self._mixer_numbers):
            run = output.buffers[engine.side][4 * max(first, 0) : 4 * max(first + count, 0)]
            first -= output.count
            if not run:
                continue
            if len(levels) == 4:
                copy_rgbw(levels, 1, run)
            else:
                mix_rgb(levels, 1, run, self._linear, numbers)
            done = 4
            while more := min(done, len(run) - done):
                run[done : done + more] = run[:more]
                done += more

    def show_painting(self) -> None:
        if self._director.live and not self.source:
            self._director.live.frame_is_ready()
            self._director.notify()

    def _clear(self) -> None:
        """In steps, as the heap may have no room for a second frame."""
        black = memoryview(bytes(_CLEAR_STEP))
        for at in range(0, self.count * self.channels, _CLEAR_STEP):
            self.write(at, black)

    def _watch_anew(self) -> None:
        self._stop_watching()
        self._watcher = asyncio.create_task(self._watch())

    def _stop_watching(self) -> None:
        if self._watcher:
            self._watcher.cancel()
            self._watcher = None

    async def _watch(self) -> None:
        """Shows a waiting frame when it is due, and ends the stream after a silence."""
        while True:
            wait_ms = ticks_diff(self._silent_at if self.show_at is None else self.show_at, ticks_ms())
            if wait_ms > 0:
                await asyncio.sleep_ms(min(wait_ms, _LONGEST_SLEEP_MS))
            elif self.show_at is not None:
                self.show()
            else:
                self._is_silent = True
                if self._asked_at is None or not 0 <= ticks_diff(ticks_ms(), self._asked_at) < SILENCE_MS:
                    break
                # The other source's next packet takes over, with no glimpse of the scene.
                self._silent_at = ticks_add(self._asked_at, SILENCE_MS)
        self._watcher = None  # a task cannot cancel itself
        if not (self._is_held or self._is_endless):
            self.release()


def shared(director: Director) -> Pixels:
    """The board's one `Pixels`, made when it is first needed."""
    global _shared
    if _shared is None:
        _shared = Pixels(director)
    return _shared
