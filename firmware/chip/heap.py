"""The Python heap, and what it leaves to Wi-Fi.

When an allocation fails, MicroPython doubles its heap out of the system's. Without PSRAM there is room
for that once. A second time takes what Wi-Fi and the sockets need, and nothing says so.
"""

import gc

import esp32
from micropython import const

_PSRAM_IS_OVER = const(1 << 20)
# Less than this, and Wi-Fi drops packets that it has no buffer for.
_LEAST_FOR_WIFI = const(6000)
_STARVED_LOOKS = const(3)
# What a request or two take while they are answered.
_WORKING_ROOM = const(10_000)

# The fields of a region in esp32.idf_heap_info().
_SIZE = const(0)
_FREE = const(1)
_LARGEST_FREE = const(2)
_LEAST_FREE = const(3)


def has_psram() -> bool:
    return any(region[_SIZE] > _PSRAM_IS_OVER for region in esp32.idf_heap_info(esp32.HEAP_DATA))


def figures() -> dict[str, int]:
    """In bytes. `live` counts garbage too, unless a collection has just run."""
    live = gc.mem_alloc()
    regions = esp32.idf_heap_info(esp32.HEAP_DATA)
    return {
        "live": live,
        # mem_free() counts the block that the heap could grow into.
        "total": gc.mem_alloc() + gc.mem_free() - max(region[_LARGEST_FREE] for region in regions),
        "system_free": sum(region[_FREE] for region in regions),
        "system_least": sum(region[_LEAST_FREE] for region in regions),
    }


# The most that the heap should grow to, or 0 where there is no need to care. Start-up sets it.
safe_size = 0


def keep_room(returning: int) -> None:
    """Raise MemoryError unless requests still have room, before the heap would take what Wi-Fi needs.

    `returning` is how many live bytes will soon be let go; if negative, how many will be needed.
    """
    most = safe_size + returning - _WORKING_ROOM
    if safe_size and gc.mem_alloc() > most:
        gc.collect()
        if gc.mem_alloc() > most:
            raise MemoryError


class Lookout:
    """Notices what would otherwise kill the network in silence, while the frames went on."""

    def __init__(self) -> None:
        self._starved_looks = 0
        self._allocated = 0

    def fault(self) -> str:
        """What is wrong, or nothing. Call it every few seconds."""
        # Looking makes garbage, and an idle board should make none.
        if gc.mem_alloc() == self._allocated and not self._starved_looks:
            return ""
        now = figures()
        self._starved_looks = self._starved_looks + 1 if now["system_free"] < _LEAST_FOR_WIFI else 0
        self._allocated = gc.mem_alloc()
        if 0 < safe_size < now["total"]:
            return "the heap grew to %d bytes, and left Wi-Fi %d" % (now["total"], now["system_free"])
        if self._starved_looks >= _STARVED_LOOKS:
            return "Wi-Fi had only %d bytes of memory left" % now["system_free"]
        return ""
