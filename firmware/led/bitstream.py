"""The driver that needs no memory, but blocks while the frame is sent."""

from time import sleep_us, ticks_diff, ticks_us

from machine import Pin, bitstream

from firmware.chip.wire import wait

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver:
    def __init__(self, spec: dict[str, Any]) -> None:
        # machine.bitstream lets go of the pin for a moment after each frame. If the pin rose
        # then, as one with a pull-up from reset would, the strip would see a stray pulse.
        self.pin = Pin(spec["pin"], Pin.OUT, Pin.PULL_DOWN, value=0)
        timing_ns, reset_us = spec["pulses"]
        self.timing_ns = tuple(timing_ns)
        self.reset_us: int = reset_us
        self.alone = spec.get("alone")
        self.ended = ticks_us()

    def send(self, wire: bytearray) -> None:
        if self.alone:
            wait()
        # machine.bitstream adds no reset gap of its own.
        quiet = ticks_diff(ticks_us(), self.ended)
        if 0 <= quiet < self.reset_us:
            sleep_us(self.reset_us - quiet)
        bitstream(self.pin, 0, self.timing_ns, wire)
        self.ended = ticks_us()
