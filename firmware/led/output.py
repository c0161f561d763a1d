"""One strip on one pin: its buffers, its wire order and its driver."""

from array import array

from micropython import const

from firmware.led.finish_kernels import channel_sum, finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    class Driver(Protocol):
        def send(self, wire: bytearray) -> None:
            """Send one frame, and keep the reset gap that the last one needs."""


# Turns ONE into half a step of the wire, in the 23 bits of fraction that `finish` carries.
_TO_HALF_A_STEP = const(8)


def pixel_buffer(count: int) -> memoryview:
    """Four 16-bit channels a pixel, not yet cleared. A range sizes the array without a second copy."""
    return memoryview(array("H", range(count * 4)))


class Output:
    def __init__(self, spec: dict[str, Any], driver: Driver) -> None:
        order = spec["order"]
        self.count: int = spec["count"]
        self.channels = len(order)
        self.dither: bool = spec["dither"]
        self.driver = driver
        # A driver that goes on reading the wire's bytes must be asked for them back.
        self._reclaim: Callable[[bytearray], bytearray] | None = getattr(driver, "reclaim", None)
        self.buffers = (pixel_buffer(self.count), pixel_buffer(self.count))
        self.wire = bytearray(self.count * self.channels)
        # Where G, R, B and W are within a pixel on the wire. A part with no W has it overwritten.
        self.slots = bytes(max(order.find(letter), 0) for letter in "GRBW")
        self.step = -self.channels if spec["reverse"] else self.channels
        self.first = len(self.wire) - self.channels if spec["reverse"] else 0
        self.microamps: list[int] = spec["microamps"]
        self.idle_microamps: int = spec["idle"]
        # The microamps for one step of each channel, rounded up.
        self.weights = array("H", [-(-full // 255) for full in self.microamps])

    def flush(self, side: int, gain: int, carry: int, rounding: int) -> None:
        """Without dither, a `rounding` of ONE rounds to the nearest step and 0 down. Below 0 it dithers."""
        dither = self.dither or rounding < 0
        if not dither:
            carry = rounding << _TO_HALF_A_STEP
        if self._reclaim:
            self.wire = self._reclaim(self.wire)
        finish(
            self.buffers[side],
            self.first,
            self.count,
            self.wire,
            self.slots,
            self.step,
            gain,
            carry,
            dither,
        )
        self.driver.send(self.wire)

    def milliamps(self) -> float:
        """What the bytes last sent draw."""
        total: float = self.idle_microamps
        for die in range(self.channels):
            steps = channel_sum(self.wire, self.slots[die], len(self.wire), self.channels)
            total += steps / 255 * self.microamps[die]
        return total / 1000
