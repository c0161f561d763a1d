"""The chip's `esp32`."""

from __future__ import annotations

from array import array

from . import chips, hardware
from .partitions import Partition as Partition

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .machine import Pin

HEAP_DATA = 4

_SEQUENCES = (list, tuple)


class RMT:
    def __init__(self, *, pin: Pin, resolution_hz: int = 10_000_000, num_symbols: int = 0) -> None:
        chips.check_pin(pin.id, True)
        block = chips.block_symbols()
        num_symbols = num_symbols or block
        if num_symbols < block or num_symbols % 2:
            raise ValueError("num_symbols must be even and at least %d" % block)
        blocks = -(-num_symbols // block)
        channel = chips.free_channel(blocks)
        if channel < 0:
            raise OSError(-261, "ESP_ERR_NOT_FOUND")
        hardware.rmt_blocks.extend(range(channel, channel + blocks))
        self.pin = pin.id
        self.tick_ps = 1_000_000_000_000 // resolution_hz
        self.copy = array("H")
        self.ends = 0

    def write_pulses(self, durations: Any, first_level: bool = True) -> None:
        """Waits for the last send to end, then returns at once."""
        if not isinstance(durations, _SEQUENCES):
            raise TypeError("object isn't a tuple or list")
        if not durations or not first_level:
            raise ValueError("No pulses" if first_level else "LED data starts high")
        hardware.wait_until(self.ends)
        if len(self.copy) != len(durations):
            self.copy = array("H", durations)
        copy = self.copy
        total = at = 0
        for ticks in durations:
            copy[at] = ticks & 0x7FFF
            total += ticks & 0x7FFF
            at += 1
        start = hardware.now_us()
        self.ends = start + 1 + total * self.tick_ps // 1_000_000
        hardware.sending_until = max(hardware.sending_until, self.ends)
        hardware.emit(hardware.PULSES, self.pin, start, self.tick_ps, copy)

    def wait_done(self, *, timeout: int = 0) -> bool:
        hardware.wait_until(min(self.ends, hardware.now_us() + timeout * 1000))
        if timeout and hardware.now_us() < self.ends:
            hardware.announce("violation", "wait_done timed out, which ESP-IDF logs as an error")
        return hardware.now_us() >= self.ends


def idf_heap_info(capabilities: int) -> list[tuple[int, int, int, int]]:
    """Each region's size, free, largest free and least free."""
    free = hardware.system_free()
    # Wi-Fi's packets come and go between any two calls. The setting lists what they take, call by call.
    if packets := hardware.settings.get("packets"):
        packets.append(packets.pop(0))
        free -= packets[-1]
    return [(4 << 20 if hardware.settings["psram"] else 180_000, free, free // 2, free)]
