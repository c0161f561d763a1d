"""An effect's time and its random numbers."""

from micropython import const

from firmware.color.fractions import ONE, ease, ratio
from firmware.draw.paint_kernels import scatter

_SECOND = const(100_000)  # in hundredths of a millisecond, because speed is a percentage


class Clock:
    """Time since the effect began, scaled by its speed.

    Seconds are counted apart from their fraction, so no number outgrows a small integer and
    no period jumps, for years. Periods are in milliseconds, up to 1,000,000.
    """

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.seconds = 0
        self.rest = 0
        # Set by any look at the time: an effect that takes none is still, and is not redrawn.
        self.moving = False
        # The longest `progress` that the effect has asked for.
        self.lasts_ms = 0

    def advance(self, ms: int, speed: int) -> None:
        """Called by the engine, never by an effect."""
        if ms >= 1000:
            hundredths = ms // 1000 * speed
            self.seconds += hundredths // 100
            self.rest += hundredths % 100 * 1000
            ms %= 1000
        self.rest += ms * speed
        if self.rest >= _SECOND:
            self.seconds += self.rest // _SECOND
            self.rest %= _SECOND

    def phase(self, period: int, offset: int = 0) -> int:
        """How far through its current turn a cycle is, from 0 to just under ONE."""
        self.moving = True
        ms = (self.seconds % period * 1000 + self.rest // 100 + offset) % period
        return (ms << 14) // period if period <= 0xFFFF else ratio(ms, period)

    def turns(self, period: int, offset: int = 0) -> int:
        """A cycle's finished turns times ONE, plus its phase. It starts again after 1,024 turns."""
        self.moving = True
        ms = self.seconds % period * 1000 + self.rest // 100 + offset
        whole = (self.seconds // period & 1023) * 1000 + ms // period & 1023
        ms %= period
        return whole << 14 | ((ms << 14) // period if period <= 0xFFFF else ratio(ms, period))

    def progress(self, duration: int) -> int:
        """From 0 at the start to ONE after `duration` milliseconds, and ONE from then on."""
        if duration > self.lasts_ms:
            self.lasts_ms = duration
        if self.seconds > duration // 1000:
            return ONE
        self.moving = True
        return ratio(self.seconds * 1000 + self.rest // 100, duration)

    def random(self, key: int, other: int = 0) -> int:
        """A random fraction, always the same one for the same keys."""
        return scatter(key, self.seed + (other & 0xFFFF) * 7919)

    def drift(self, period: int, key: int = 0) -> int:
        """A fraction that wanders smoothly to a new random value every `period`."""
        now = self.turns(period)
        seed = self.seed + (key & 0xFFFF) * 7919
        start = scatter(now >> 14, seed)
        return start + ((scatter((now >> 14) + 1 & 1023, seed) - start) * ease(now & 0x3FFF) >> 14)
