"""The `rmt` driver on a pinned image: it sends in the background, straight from the wire's bytes.

A lane is one RMT channel, and the outputs that take turns on it. Lanes send side by side. Nothing tells Python
when a send ends, so the pacer asks each lane how long it has to go, and starts what is queued by `pump`.
"""

from time import sleep_us, ticks_add, ticks_diff, ticks_us

from micropython import const

from firmware.chip import rmt
from firmware.chip.wire import senders

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Coming back later would overshoot a wait this short.
_SHORT_WAIT_US = const(300)
_SLACK_US = const(1000)


class Driver:
    """One output. With a spare buffer, its next frame is finished while the last is going out."""

    def __init__(self, lane: "Lane", feed: rmt.Feed, spec: dict[str, Any]) -> None:
        timing_ns, reset_us = spec["pulses"]
        size = spec["count"] * len(spec["order"])
        self.lane = lane
        self.feed = feed
        self.spare = bytearray(size) if spec["spare"] else None
        self.queued: bytearray | None = None
        self.follower = self  # the next to have the lane
        self.bits_us: int = size * 8 * (timing_ns[0] + timing_ns[1]) // 1000 + 1
        self.frame_us: int = self.bits_us + reset_us
        # The pin has only just gone low, so the first frame waits for a reset gap too.
        self.started = ticks_add(ticks_us(), -self.bits_us)

    def reclaim(self, wire: bytearray) -> bytearray:
        """Swap the bytes last given to `send` for a buffer that is free. It need not wait if the lane was ready."""
        if self.queued is not None:
            self.lane.flush()
        if self.spare is not None:
            wire, self.spare = self.spare, wire
        elif self.lane.last is self:
            self.lane.channel.wait()
        return wire

    def send(self, wire: bytearray) -> None:
        self.queued = wire
        self.lane.pump()


class Lane:
    def __init__(self, facts: dict[str, int], specs: list[dict[str, Any]]) -> None:
        """`specs` are its outputs, in the order that they are sent."""
        self.channel = rmt.Channel(facts, specs[0]["pin"], specs[0]["symbols"])
        self.drivers = []
        for spec in specs:
            size = spec["count"] * len(spec["order"])
            feed = self.channel.prepare(facts, spec["pin"], spec["pulses"][0], size)
            self.drivers.append(Driver(self, feed, spec))
        for at, driver in enumerate(self.drivers):
            self.drivers[at - 1].follower = driver
        self.last = self.drivers[-1]  # to have been started
        senders.append(self.wait)

    def free_in_us(self, now: int) -> int:
        """Until the next in turn may start: the last one's bits must be out, and its own reset gap over."""
        last = self.last
        left = _left_of(last.follower.frame_us, last.follower.started, now)
        if last.follower is not last:
            left = max(left, _left_of(last.bits_us, last.started, now))
        return left

    def round_us(self) -> int:
        """The least time from one frame to the next."""
        return max(sum(driver.bits_us for driver in self.drivers), self.last.frame_us)

    def ready_in_us(self, drawing_us: int) -> int:
        """Until it is time to make the next frame, if the last took `drawing_us`. It is time at 0 or less.

        That is as late as is safe, so that the frame is fresh.
        """
        if not self.channel.is_sending():
            return 0
        if self.last.spare is not None:
            return self.free_in_us(ticks_us()) - 2 * drawing_us - _SLACK_US
        # Effects can draw meanwhile, but the finishing pass needs the buffer.
        return _left_of(self.last.bits_us, self.last.started, ticks_us()) - (drawing_us >> 1)

    def pump(self) -> int:
        """Start what is queued, as far as it can go. Returns the microseconds until more can, or 0 if none is left."""
        while self.last.follower.queued is not None:
            now = ticks_us()
            us = self.free_in_us(now)
            was_sending = self.channel.is_sending()
            if us > _SHORT_WAIT_US and was_sending:
                return us
            # Less the time since `now`: on a short strip, 20 microseconds are 0.2% of the frame rate.
            sleep_us(_left_of(us, now, ticks_us()))
            if was_sending and self.channel.is_sending():
                return 1
            self._start(self.last.follower)
        return 0

    def flush(self) -> None:
        """Start all that is queued, however long it has to wait."""
        while self.pump():
            self.channel.wait()

    def wait(self) -> bool:
        if self.last.follower.queued is None and not self.channel.is_sending():
            return False
        self.flush()
        self.channel.wait()
        return True

    def _start(self, driver: Driver) -> None:
        assert driver.queued is not None
        was_proven = driver.feed.is_proven
        self.channel.send(driver.feed, driver.queued)
        # Read afterwards, so that an interrupt in between can only lengthen the gap.
        driver.started = ticks_us()
        if not was_proven:
            driver.started = ticks_add(driver.started, -driver.bits_us)  # a first send returns at its end
        driver.queued = None
        self.last = driver


def _left_of(us: int, started: int, now: int) -> int:
    """Long ago, the ticks may have wrapped."""
    gone = ticks_diff(now, started)
    return us - gone if 0 <= gone < us else 0
