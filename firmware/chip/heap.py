"""How much of the heap is really free."""

import gc

import esp32


def growth() -> int:
    """The largest block that the heap could still take. `gc.mem_free()` counts it as free."""
    return int(max(region[2] for region in esp32.idf_heap_info(esp32.HEAP_DATA)))


def keep_room(returning: int) -> None:
    """Raise MemoryError unless requests still have room, before the heap would take what Wi-Fi needs.

    `returning` is how many live bytes will soon be let go; if negative, how many will be needed.
    """
    for _ in range(2):
        # A ninth of what is live is about 10 KB. Only PSRAM has a block over 160 KB, and then the heap may grow.
        if gc.mem_free() + returning - min(growth(), 160_000) >= gc.mem_alloc() // 9:
            return
        gc.collect()
    raise MemoryError
