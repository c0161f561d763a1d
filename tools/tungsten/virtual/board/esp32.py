"""The chip's `esp32`."""

from __future__ import annotations

from . import hardware
from .partitions import Partition as Partition
from .rmt import RMT as RMT

HEAP_DATA = 4


def idf_heap_info(capabilities: int) -> list[tuple[int, int, int, int]]:
    """Each region's size, free, largest free and least free."""
    free = hardware.system_free()
    # Wi-Fi's packets come and go between any two calls. The setting lists what they take, call by call.
    if packets := hardware.settings.get("packets"):
        packets.append(packets.pop(0))
        free -= packets[-1]
    return [(4 << 20 if hardware.settings["psram"] else 180_000, free, free // 2, free)]
