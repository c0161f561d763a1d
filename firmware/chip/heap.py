"""The Python heap, and what it leaves to Wi-Fi.

When an allocation fails, MicroPython doubles its heap out of the system's. Without PSRAM there is room
for that once. A second time takes what Wi-Fi and the sockets need, and nothing says so.
"""

import gc

import esp32
from micropython import const

from firmware.chip.wire import keep_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_PSRAM_IS_OVER = const(1 << 20)
# Less than this, and Wi-Fi drops packets that it has no buffer for.
_LEAST_FOR_WIFI = const(6000)
_STARVED_LOOKS = const(3)
# A large request can grow the heap for a moment, and the collector then gives that part back.
_GROWN_LOOKS = const(2)
_MOST_READINGS = const(6)
# What a request or two take while they are answered.
_WORKING_ROOM = const(10_000)

# The fields of a region in esp32.idf_heap_info().
_SIZE = const(0)
_FREE = const(1)
_LARGEST_FREE = const(2)
_LEAST_FREE = const(3)

# The most that the heap should grow to, or 0 where there is no need to care. Start-up sets it.
safe_size = 0
# Lets go of the code that is not in use. `unloading` sets it.
let_go: Callable[[], None] = lambda: None  # noqa: E731
# What holds the grown part of the heap in place.
anchors: list[list[None]] = []


def has_psram() -> bool:
    return any(region[_SIZE] > _PSRAM_IS_OVER for region in esp32.idf_heap_info(esp32.HEAP_DATA))


def largest_free() -> int:
    return int(max(region[_LARGEST_FREE] for region in esp32.idf_heap_info(esp32.HEAP_DATA)))


def _size() -> int:
    """`gc.mem_free()` counts the block that the heap could grow into, and Wi-Fi changes that at any moment.

    So the size is read until two readings agree, each with that block the same before and after.
    """
    last = 0
    for _ in range(_MOST_READINGS):
        keep_up()  # each reading goes through the whole heap twice
        largest = largest_free()
        size = gc.mem_alloc() + gc.mem_free() - largest
        if largest == largest_free():
            if size == last:
                break
            last = size
    return last or size


def figures() -> dict[str, int]:
    """In bytes. `live` counts garbage too, unless a collection has just run."""
    live = gc.mem_alloc()
    regions = esp32.idf_heap_info(esp32.HEAP_DATA)
    return {
        "live": live,
        "total": _size(),
        "system_free": sum(region[_FREE] for region in regions),
        "system_least": sum(region[_LEAST_FREE] for region in regions),
    }


def keep_room(returning: int) -> None:
    """Raise MemoryError unless requests still have room, before the heap would take what Wi-Fi needs.

    `returning` is how many live bytes will soon be let go; if negative, how many will be needed.
    """
    most = safe_size + returning - _WORKING_ROOM
    if safe_size and gc.mem_alloc() > most:
        let_go()
        gc.collect()
        if gc.mem_alloc() > most:
            raise MemoryError


def without_growing(make: Callable[[], memoryview]) -> memoryview:
    """A large block that will last. Raises MemoryError, and gives the growth back, if the heap had no hole for it."""
    made = [make()]
    if safe_size and _size() > safe_size:
        made.clear()
        gc.collect()
        raise MemoryError
    return made[0]


class Lookout:
    """Notices what would otherwise kill the network in silence, while the frames went on."""

    def __init__(self) -> None:
        self._starved_looks = self._grown_looks = 0
        self._allocated = 0

    def fault(self) -> str:
        """What is wrong, or nothing. Call it every few seconds."""
        # Looking makes garbage, and an idle board should make none.
        if gc.mem_alloc() == self._allocated and not (self._starved_looks or self._grown_looks):
            return ""
        if safe_size:
            let_go()
        if self._grown_looks:
            gc.collect()  # which gives back a new part that only garbage is in
        keep_up()
        now = figures()
        keep_up()
        self._starved_looks = self._starved_looks + 1 if now["system_free"] < _LEAST_FOR_WIFI else 0
        self._grown_looks = self._grown_looks + 1 if 0 < safe_size < now["total"] else 0
        self._allocated = gc.mem_alloc()
        if self._grown_looks >= _GROWN_LOOKS:
            return "the heap grew to %d bytes, and left Wi-Fi %d" % (now["total"], now["system_free"])
        if self._starved_looks >= _STARVED_LOOKS:
            return "Wi-Fi had only %d bytes of memory left" % now["system_free"]
        return ""
