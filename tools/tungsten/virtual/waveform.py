"""What is behind a virtual pin: a chain of LEDs that decodes pulses, and rejects any out of spec."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tungsten.virtual.board import hardware

MIN_GAP_NS = 280_000


class OutOfSpec(Exception):
    """The LEDs' datasheet does not allow this waveform."""


@dataclass(frozen=True)
class Burst:
    """One send on one pin: high and low times in ns, alternating and starting high."""

    pin: int
    start_ns: int
    durations: NDArray[np.int64]

    @classmethod
    def from_record(cls, kind: int, pin: int, start_us: int, number: int, data: bytes) -> "Burst":
        if kind == hardware.PULSES:
            durations = np.frombuffer(data, np.uint16).astype(np.int64) * number // 1000
        else:
            timing = np.array([number >> shift & 0x7FFF for shift in (0, 15, 30, 45)]).reshape(2, 2)
            durations = timing[np.unpackbits(np.frombuffer(data, np.uint8))].ravel()
        return cls(pin, start_us * 1000, durations)


class Chain:
    def __init__(self, part: dict[str, Any], count: int) -> None:
        self.part = part
        self.size = count * len(part["order"])
        self.wire = bytes(self.size)
        self.frames = 0
        self._low_since: int | None = None

    def receive(self, burst: Burst) -> bytes:
        limits = self.part["timing_ns"]
        if len(burst.durations) != self.size * 16:
            raise OutOfSpec(
                f"pin {burst.pin}: {len(burst.durations) / 2:g} bits for {self.size} bytes of LEDs"
            )
        low_since, self._low_since = self._low_since, burst.start_ns + int(burst.durations[:-1].sum())
        needed = max(MIN_GAP_NS, self.part["reset_us"] * 1000)
        if low_since is not None and burst.start_ns - low_since < needed:
            raise OutOfSpec(
                f"pin {burst.pin}: {burst.start_ns - low_since} ns low between frames; {needed} needed"
            )

        highs, lows = burst.durations[0::2], burst.durations[1::2]
        ones = highs > (limits["t0h"][-1] + limits["t1h"][0]) // 2
        # The last low runs on into the reset.
        checks = {
            "t0h": highs[~ones],
            "t1h": highs[ones],
            "t0l": lows[:-1][~ones[:-1]],
            "t1l": lows[:-1][ones[:-1]],
            "period": (highs + lows)[:-1],
        }
        for name, times in checks.items():
            low, high = limits[name][0], limits[name][-1]
            wrong = times[(times < low) | (times > high)]
            if len(wrong):
                raise OutOfSpec(
                    f"pin {burst.pin}: {name} of {wrong[0]} ns; {self.part['name']} takes {low} to {high}"
                )
        self.wire = np.packbits(ones).tobytes()
        self.frames += 1
        return self.wire
