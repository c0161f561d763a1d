"""Paces frames by a hardware timer. An idle asyncio loop wakes only every 10 ms, too coarse for that.

The end of a send does not wake it either. So a frame that waits for the wire sleeps through all but the last
10 ms, and then watches it, giving way to any task that has work.
"""

import asyncio
import io
from time import ticks_diff, ticks_ms, ticks_us

from machine import Timer
from micropython import const, stack_use

from firmware.chip import waiting, wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.chip.garbage import Collector
    from firmware.engine.engine import Engine

_POLL = const(3)
_READABLE = const(1)
# The timer ticks several times a frame, since each tick is also a look at the sockets.
_MOST_TICKS_A_SECOND = const(240)
_LONGEST_IDLE_US = const(10_500)
_STILL_PERIOD_US = const(1_000_000)
# Another task's turn, with the polls before and after it.
_LOOK_SLACK_US = const(1300)
# The frame rate is the mean over at least this long.
_RATE_WINDOW_MS = const(1000)
# In thousandths of the period.
_NEARLY_DUE = const(780)
_TOO_LATE_TO_PUT_OFF = const(700)
# Between frames, other work gets at least this long, and half of what a frame takes, or it might never end.
_LEAST_REST_US = const(2000)
_COLLECTION_US = const(5500)
# Of the chip's 15 KB of stack, a frame takes 4. An effect that ran out of it would be given up as faulty.
_DEEPEST_BYTES = const(9500)


class Pacer(io.IOBase):
    """Await it to run the engine for ever. It is a flag that asyncio polls, like `ThreadSafeFlag`."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.due = _READABLE
        self.timer = Timer(0)
        self.fps = 0  # as measured
        self.collector: Collector | None = None
        self._lanes = getattr(engine, "lanes", ())
        # Then the wire sets the pace, and the timer would only make a frame late.
        self._is_flat_out = any(lane.round_us() * engine.fps >= 1_000_000 for lane in self._lanes)
        self._tick_us = 1_000_000 // self._ticks_a_second()
        # Most of a tick short, so that a frame which started a little late does not delay the next.
        self._period_us = 1_000_000 // engine.fps - self._tick_us * 3 // 4
        # From the start of the last frame. The first tick after that makes the next one due.
        self._wait_us = 0
        self._put_off_us = 0  # added to that while a new picture is nearly ready
        self._in_frame = self._moving = False
        self._has_the_turn = False  # in asyncio's loop; otherwise another task's work has called
        self._queued = 0  # readable while a frame is drawn, and some of it has yet to start
        self._frame_us = 0  # what the last one took of the processor
        self._drawn_at = self._rest_start = self._nap_start = ticks_us()
        self._nap_us = 0

        self._sent_at = self._window_start = ticks_ms()
        self._sent_moving = False
        self._window_frames = self._longest_gap_ms = 0
        engine.wake = self.wake

    def wake(self) -> None:
        self.due = _READABLE

    def take_longest_gap_ms(self) -> int:
        """The longest time between two frames of a moving picture, since this was last called."""
        longest, self._longest_gap_ms = self._longest_gap_ms, 0
        return longest

    def keep_up(self) -> None:
        """See `wire.keep_up`."""
        if self._queued or self.due and self._has_rested() and self._may_draw_here():
            self._advance()

    def make_way(self) -> None:
        """See `wire.make_way`."""
        if self._has_waited(_TOO_LATE_TO_PUT_OFF):
            self.due = _READABLE
        self._put_off_us = self._tick_us
        if self.collector:
            self.collector.wait_for_mixing()
        self.keep_up()

    def settle(self, for_long: bool) -> None:
        """See `wire.settle`."""
        self._drain()
        if (
            (self.due or self._has_waited(_NEARLY_DUE))
            and (for_long or self._has_rested())
            and self._may_draw_here()
        ):
            self._draw()
            self._pump()
            self._drain()

    def ioctl(self, request: int, events: int) -> int:
        if request != _POLL:
            return -1
        if self._nap_us and 0 <= ticks_diff(ticks_us(), self._nap_start) < self._nap_us:
            return 0
        return (self.due | self._queued) & events

    def __iter__(self) -> Iterator[object]:
        asyncio.create_task(self._stay_registered())
        # Once only: each init() takes a reference to the timer group that is never given back, and
        # the 256th resets the group, which stops the ESP32's clock and watchdog (micropython 19162).
        self.timer.init(mode=Timer.PERIODIC, freq=self._ticks_a_second(), callback=self._tick)
        self._window_start = ticks_ms()
        wire.pacer = self
        try:
            while True:
                # Even when a frame is overdue, a task that has work gets a turn after each.
                yield waiting.queue.queue_read(self)
                self._nap_us = self._put_off_us = 0
                self._has_the_turn = True
                wait_us = self._watch_wire()
                while not wait_us and self._is_flat_out and self.due and not waiting.others_are_ready():
                    wait_us = self._watch_wire()
                self._has_the_turn = False
                if wait_us > _LONGEST_IDLE_US:
                    self._nap_start, self._nap_us = ticks_us(), wait_us - _LONGEST_IDLE_US
        finally:
            wire.pacer = None

    __await__ = __iter__

    async def _stay_registered(self) -> None:
        # asyncio allocates each time it starts to watch an object. Waiting for a "writable"
        # that never comes keeps it watching, so that waiting for a frame allocates nothing.
        await waiting.Ready(self, True)

    def _ticks_a_second(self) -> int:
        return max(_MOST_TICKS_A_SECOND // self.engine.fps, 1) * self.engine.fps

    def _tick(self, timer: Timer) -> None:
        # Ticks are not counted, since some are lost during a long call.
        if not 0 <= ticks_diff(ticks_us(), self._drawn_at) < self._wait_us + self._put_off_us:
            self.due = _READABLE

    def _has_waited(self, thousandths: int) -> bool:
        return self._moving and ticks_diff(ticks_ms(), self._sent_at) * self.engine.fps >= thousandths

    def _has_rested(self) -> bool:
        rest_us = max(self._frame_us >> 1, _LEAST_REST_US)
        return not 0 <= ticks_diff(ticks_us(), self._rest_start) < rest_us

    def _may_draw_here(self) -> bool:
        return not self._in_frame and stack_use() < _DEEPEST_BYTES

    def _watch_wire(self) -> int:
        """Advance until a frame has started, the wait is long, or another task has work. Returns the wait."""
        look_us = 0
        while 0 < (wait_us := self._advance()) <= _LONGEST_IDLE_US:
            # A look at the sockets, and the turn that may follow, must not run past the wire's end.
            if wait_us > look_us + _LOOK_SLACK_US:
                started = ticks_us()
                if waiting.others_are_ready():
                    break
                look_us = ticks_diff(ticks_us(), started)
        return wait_us

    def _advance(self) -> int:
        """Do what can be done now for the next frame. Returns the microseconds to wait for the wire, or 0."""
        if self._queued:
            return self._pump()
        if not self.due:
            return 0
        for lane in self._lanes:
            wait_us: int = lane.ready_in_us(self._frame_us)
            if wait_us > 0:
                return wait_us
        self._draw()
        return self._pump()

    def _draw(self) -> None:
        self._drawn_at = started = ticks_us()
        self._wait_us = self._period_us
        self.due = 0
        self._in_frame = True
        try:
            self._moving = self.engine.frame()
        finally:
            self._in_frame = False
        self._rest_start = ticks_us()
        self._frame_us = max(ticks_diff(self._rest_start, started), 0)
        if not self._moving:
            # A still scene is sent once a second, for a strip that was plugged in late or caught a glitch.
            self._wait_us = _STILL_PERIOD_US
            self.due = 0
        elif self._is_flat_out:
            self.due = _READABLE

    def _pump(self) -> int:
        """Start what is left of the frame. Returns the microseconds until more of it can start, or 0."""
        soonest = 0
        for lane in self._lanes:
            wait_us: int = lane.pump()
            if wait_us and not 0 < soonest < wait_us:
                soonest = wait_us
        if not soonest:
            self._count_frame()
            self._collect()
        self._queued = _READABLE if soonest else 0
        return soonest

    def _collect(self) -> None:
        if self.collector:
            self.collector.after_frame(self._moving, not self._has_the_turn)

    def _drain(self) -> None:
        while self._queued:
            self._pump()
        # The wait is idle, and a collection that came during the access would make the next frame late.
        if self.collector and self._lanes and self._lanes[0].free_in_us(ticks_us()) > _COLLECTION_US:
            self.collector.after_frame(self._moving, False)
        if wire.wait():
            self._rest_start = ticks_us()

    def _count_frame(self) -> None:
        now = ticks_ms()
        if self._sent_moving:
            self._longest_gap_ms = max(self._longest_gap_ms, ticks_diff(now, self._sent_at))
        self._sent_at, self._sent_moving = now, self._moving
        self._window_frames += 1
        window_ms = ticks_diff(now, self._window_start)
        if not 0 <= window_ms < _RATE_WINDOW_MS:
            self.fps = (self._window_frames * 1000 + window_ms // 2) // window_ms
            self._window_frames, self._window_start = 0, now
