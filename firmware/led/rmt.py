"""The `rmt` driver on an image that is not pinned: it sends from a list, at 12 bytes of heap a bit."""

import esp32
from machine import Pin
from micropython import const

from firmware.chip.wire import senders, wait
from firmware.led.pulse_kernels import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TICK_NS = const(25)
# Longer than any frame, because ESP-IDF prints an error at each time-out.
_WAIT_MS = const(1000)


class Driver:
    def __init__(self, spec: dict[str, Any]) -> None:
        timing_ns, reset_us = spec["pulses"]
        size = spec["count"] * len(spec["order"])
        ticks = tuple(ns // _TICK_NS for ns in timing_ns)
        self.zero = ticks[:2]
        self.one = ticks[2:]
        self.reset = reset_us * 1000 // _TICK_NS
        self.alone = spec.get("alone")
        self.encoded = bytearray(size)
        self.pulses = list(self.zero) * (size * 8)
        # The stubs lack these keywords, which came with MicroPython 1.27.
        self.channel = esp32.RMT(  # type: ignore[call-arg]
            pin=Pin(spec["pin"]), resolution_hz=1_000_000_000 // _TICK_NS, num_symbols=spec["symbols"]
        )
        senders.append(self.wait)

    def send(self, wire: bytearray) -> None:
        encode(wire, len(wire), self.encoded, self.pulses, self.zero, self.one)
        # The last low is the reset. The next send waits for this one to end, so the gap is always kept.
        self.pulses[-1] = self.reset
        if self.alone:
            wait()
        self.channel.write_pulses(self.pulses, True)

    def wait(self) -> bool:
        was_sending = bool(self.channel.active())
        while not self.channel.wait_done(timeout=_WAIT_MS):
            pass
        return was_sending
