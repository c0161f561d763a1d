"""While the picture moves, collections fall just after a frame has started, where their 5 ms hold nothing up.

MicroPython collects once so many bytes have been allocated. That counts the locals of large functions, though
they are given back at the return. So the functions here are small.
"""

import gc

from micropython import const

from firmware.chip import heap

# As in `boot.py`.
_THRESHOLD = const(8192)
# Between commands, so that each starts with nearly all that it may allocate.
_IDLE_THRESHOLD = const(3072)
_MOST_PUT_OFF = const(49_152)
# What lasts gets scattered as far as garbage reaches. This much of the heap is left whole, for large blocks.
_KEPT_CLEAR = const(15_000)
# Measuring takes a third as long as collecting.
_FRAMES_A_MEASURE = const(256)


class Collector:
    def __init__(self) -> None:
        # The most that may be allocated between two collections.
        self._put_off = _THRESHOLD
        self._for_mixing = 0  # on top of that
        self._frames_to_measure = 0
        self._scrap: dict[int, int] = {}

    def after_frame(self, moving: bool, in_mid_work: bool) -> None:
        """Collect if that is due, and put the next off until another frame has started."""
        if in_mid_work:
            # Most work is a command, whose picture should not wait for this.
            gc.threshold(max(self._put_off >> 1, _THRESHOLD) + self._for_mixing)
        else:
            self._for_mixing = 0
            gc.threshold(_IDLE_THRESHOLD)
        self._collect_if_due()
        self._frames_to_measure -= 1
        if self._frames_to_measure <= 0 and not in_mid_work:
            self._measure()
        gc.threshold(self._put_off + self._for_mixing if moving else _THRESHOLD)

    def wait_for_mixing(self) -> None:
        """A command is at its last step. Half of what it has allocated has been given back, so there is room."""
        self._for_mixing = (self._put_off - _THRESHOLD) >> 1
        gc.threshold(self._put_off + self._for_mixing)

    def _collect_if_due(self) -> None:
        """Only an allocation looks at the threshold. This one is given back at once."""
        try:
            self._scrap[0] = 0
        except MemoryError:
            pass  # whoever needs the memory will hear of it
        self._scrap.clear()

    def _measure(self) -> None:
        self._frames_to_measure = _FRAMES_A_MEASURE
        room = heap.safe_size - gc.mem_alloc() - _KEPT_CLEAR if heap.safe_size else _MOST_PUT_OFF
        self._put_off = min(max(room, _THRESHOLD), _MOST_PUT_OFF)
