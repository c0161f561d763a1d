"""Paces frames by a hardware timer. An idle asyncio loop wakes only every 10 ms, too coarse for that."""

import asyncio
import io
from time import ticks_diff, ticks_ms

from machine import Timer
from micropython import const

from firmware.chip import waiting, wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.engine.engine import Engine

_POLL = const(3)
_READABLE = const(1)
# The frame rate is the mean over at least this long.
_RATE_WINDOW_MS = const(1000)
# In thousandths of the period.
_NEARLY_DUE = const(875)


class Pacer(io.IOBase):
    """Await it to run the engine for ever. It is a flag that asyncio polls, like `ThreadSafeFlag`."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.due = _READABLE
        self.timer = Timer(0)
        self.fps = 0  # as measured
        self._window_start = ticks_ms()
        self._window_frames = 0
        self._ticks_to_wait = 0
        self._in_frame = self._moving = False
        self._frame_at = ticks_ms()
        self._longest_gap_ms = 0
        engine.wake = self.wake

    def take_longest_gap_ms(self) -> int:
        """The longest time between two frames of a moving picture, since this was last called."""
        longest, self._longest_gap_ms = self._longest_gap_ms, 0
        return longest

    def keep_up(self) -> None:
        if self.due and not self._in_frame and not wire.busy():
            self._frame()

    def get_ahead(self) -> None:
        """Send the next frame now, if it is due or nearly so."""
        nearly_due = self._moving and ticks_diff(ticks_ms(), self._frame_at) * self.engine.fps >= _NEARLY_DUE
        if (self.due or nearly_due) and not self._in_frame:
            self._frame()

    def wake(self) -> None:
        self.due = _READABLE

    def _tick(self, timer: Timer) -> None:
        self._ticks_to_wait -= 1
        if self._ticks_to_wait <= 0:
            self.due = _READABLE

    def ioctl(self, request: int, events: int) -> int:
        return self.due & events if request == _POLL else -1

    async def _stay_registered(self) -> None:
        # asyncio allocates each time it starts to watch an object. Waiting for a "writable"
        # that never comes keeps it watching, so that waiting for a frame allocates nothing.
        await waiting.Ready(self, True)

    def _close_window(self, ms: int) -> None:
        self.fps = (self._window_frames * 1000 + ms // 2) // ms
        self._window_frames = 0
        self._window_start = ticks_ms()

    def __iter__(self) -> Iterator[object]:
        asyncio.create_task(self._stay_registered())
        # Once only: each init() takes a reference to the timer group that is never given back, and
        # the 256th resets the group, which stops the ESP32's clock and watchdog (micropython 19162).
        self.timer.init(mode=Timer.PERIODIC, freq=self.engine.fps, callback=self._tick)
        self._window_start = ticks_ms()
        wire.pacer = self
        try:
            while True:
                # This yields even when a frame is overdue, so the network always gets a turn.
                yield waiting.queue.queue_read(self)
                if self.due:
                    self._frame()
        finally:
            wire.pacer = None

    __await__ = __iter__

    def _frame(self) -> None:
        self.due = 0
        self._ticks_to_wait = 1
        now = ticks_ms()
        if self._moving:
            self._longest_gap_ms = max(self._longest_gap_ms, ticks_diff(now, self._frame_at))
        self._frame_at = now
        self._in_frame = True
        try:
            self._moving = self.engine.frame()
        finally:
            self._in_frame = False
        if not self._moving:
            # A still scene is sent once a second, for a strip that was plugged in late or caught a glitch.
            self._ticks_to_wait = self.engine.fps
            self.due = 0
        self._window_frames += 1
        window_ms = ticks_diff(now, self._window_start)
        if not 0 <= window_ms < _RATE_WINDOW_MS:
            self._close_window(window_ms)
