"""Grows the Python heap once, at start-up, while the system's heap is in one piece."""

from micropython import const

from firmware.chip import heap

# For joining, the sockets and their packets.
_KEPT_FROM_GROWTH = const(24_000)
# Only the ESP32 has memory of its own for these. On the others they come out of Wi-Fi's share.
_KERNELS = const(13_000)


def grow_once(chip: str, take_all: bool) -> None:
    """By a doubling, or by all that Wi-Fi can spare. Call it once the radio has taken its own.

    An allocation of more than a doubling is the growth's size.
    """
    now = heap.figures()
    kept = _KEPT_FROM_GROWTH + (0 if chip == "esp32" else _KERNELS)
    spare = min(now["system_free"] - kept, heap.largest_free()) * 15 // 16
    too_large_to_fit = now["total"] * 15 // 16
    if spare >= too_large_to_fit:
        anchor = [None] * ((spare if take_all else too_large_to_fit) // 4)
        # The collector gives back a part of the heap that is empty, and mistakes one that holds only
        # its first block for that. So some of the list stays: each pop halves it where it lies.
        del anchor[32:]
        for _ in range(16):
            anchor.pop()
        heap.anchors.append(anchor)
