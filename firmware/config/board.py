"""The board that a config is for."""

import os

from firmware.chip import code, heap

# The heap once it has grown, with the code in flash and with it in RAM. See `firmware.chip.growth`.
_GROWN_HEAPS = {
    "esp32": (112_000, 128_000),
    "esp32c3": (128_000, 138_000),
    # These are assumed. The S3 has more RAM than the C3. So has the C6, by 112 KB, of which half is counted.
    "esp32s3": (128_000, 138_000),
    "esp32c6": (0, 194_000),
    "esp32s2": (0, 64_000),  # it has too little to double its heap
}
# From RAM, the first light and one request take this much.
_LEAST_HEAP = 112_000


class Board:
    def __init__(self, chip: str, psram: bool, code_in_flash: bool) -> None:
        self.chip = chip
        self.psram = psram
        self.code_in_flash = code_in_flash
        self.one_core = chip not in ("esp32", "esp32s3")
        self.can_run_from_flash = _GROWN_HEAPS[chip][0] > 0
        self.grown_heap = _GROWN_HEAPS[chip][0 if code_in_flash else 1]
        # Whether code must be let go of when it is not in use.
        self.is_cramped = not (psram or code_in_flash)
        self.validator_bytes = 10_000 if code_in_flash else 30_000

    def is_too_small(self) -> bool:
        """Whether there is no room for the code, whatever the config."""
        return self.is_cramped and self.grown_heap < _LEAST_HEAP


def usual(chip: str) -> Board:
    """As `tungsten flash` leaves a board that has no PSRAM."""
    return Board(chip, False, _GROWN_HEAPS[chip][0] > 0)


def this_one() -> Board:
    # Each build spells it in its own way: ESP32C3, ESP32-S3-FN8, ESP32-PICO-D4, ESP32-UNICORE.
    name = os.uname().machine.split()[-1].replace("-", "").lower()
    family = name[: len("esp32s3")]
    board = Board(family if family in _GROWN_HEAPS else "esp32", heap.has_psram(), code.in_flash)
    if name == "esp32unicore":
        board.one_core = True
    if name in ("esp32unicore", "esp32d2wd"):
        board.can_run_from_flash = False  # the pinned image does not start on these chips
    return board
