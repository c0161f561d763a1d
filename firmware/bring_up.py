"""The first steps of start-up, whose order is set by what each leaves in memory."""

import asyncio

from firmware.chip import growth, heap, unloading
from firmware.config import board
from firmware.net import radio
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device


def run(device: Device) -> bool:
    """Whether the board has room to run. If so it is lit, and its services are starting."""
    # The radio takes its memory before the heap grows, and starting it later would hold up the frames.
    device.station = radio.start()
    device.board = board.this_one()
    _grow_heap(device.board)
    if device.board.is_too_small():
        from firmware.config import fitting

        report.error(
            "stopped: a heap of %d bytes cannot hold the code; %s"
            % (heap.safe_size, fitting.cure(device.board))
        )
        return False
    _start(device)
    return True


def _grow_heap(this: board.Board) -> None:
    if not this.psram:
        growth.grow_once(this.chip, take_all=this.is_cramped)
        if this.is_cramped:
            this.grown_heap = (heap.figures()["total"] + 999) // 1000 * 1000
        heap.safe_size = this.grown_heap


def _start(device: Device) -> None:
    if device.board.is_cramped:
        unloading.load_on_demand()

    # Before the engine is imported, since a cramped board has no room for that and the validator.
    from firmware.config import stored

    device.config = stored.load(device.board)
    if device.board.is_cramped:
        unloading.make_later_names()

    from firmware import startup
    from firmware.store import files

    startup.light_up(device)
    if files.exists("renaming.json") and not device.safe_mode:
        from firmware.net.api import renaming

        device.start("rename", renaming.finish)
    asyncio.create_task(device.keep_house())
    asyncio.create_task(startup.start_services(device))
