"""The board that a config is for."""

import os

from firmware.chip import code, heap

_PINNED = ("esp32", "esp32c3", "esp32s3")
# Twice MICROPY_GC_INITIAL_HEAP_SIZE. An S2 cannot spare all of the second half.
_SMALL_HEAP = 2 * 56 * 1024
_LARGE_HEAP = 2 * 64 * 1024


class Board:
    def __init__(self, chip: str, psram: bool, code_in_flash: bool) -> None:
        self.chip = chip
        self.psram = psram
        self.code_in_flash = code_in_flash
        self.can_run_from_flash = chip in _PINNED
        # The heap once it has grown, which without PSRAM it may do only once.
        self.grown_heap = _SMALL_HEAP if chip in ("esp32", "esp32s2") else _LARGE_HEAP
        # Whether code must be let go of when it is not in use.
        self.is_cramped = not (psram or code_in_flash)
        self.validator_bytes = 10_000 if code_in_flash else 25_000


def usual(chip: str) -> Board:
    """As `tungsten flash` leaves a board that has no PSRAM."""
    return Board(chip, False, chip in _PINNED)


def this_one() -> Board:
    chip = os.uname().machine.split()[-1].replace("-", "").lower()
    return Board(chip, heap.has_psram(), code.in_flash)
