"""Fires the schedule. Only the next firing is held in RAM."""

import asyncio
import time

from micropython import const

from firmware.store import storage
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

# 2025, in the chip's seconds. A clock that reads less has not been set.
_SET_SINCE = const(789_004_800)
# A clock that is corrected by more than this skips what it jumped over.
_LATE_SECONDS = const(600)
# A clock that is put back by less than this does not fire again what it has fired.
_EARLY_SECONDS = const(86400)
_TO_BE_DRAWN_MS = const(600)


async def run(device: Device) -> None:
    done = due = 0
    commands: list[dict[str, Any]] = []
    while True:
        now = int(time.time())
        if now > _SET_SINCE:
            clock_jumped = not done - _EARLY_SECONDS < now <= due + _LATE_SECONDS
            if clock_jumped:
                due, commands = now, []
            if restored := device.director.restored:
                commands = await _missed(device, restored, now)
            if now >= due:
                _fire(device, commands)
                if commands or not done:
                    # So that after a power cut, what was fired can be told from what was missed.
                    device.saver.stamp()
                # Looking on from `due`, not from now, means that a clock put back never fires twice.
                done = due
                due, commands = _next_after(device, done)
        await asyncio.sleep_ms(1000)


def _fire(device: Device, commands: list[dict[str, Any]]) -> None:
    if commands:
        report.mended("schedule")
    for command in commands:
        try:
            device.director.command(command)
        except Invalid as error:
            report.error("schedule: %s" % error, "schedule")


def _stored() -> dict[str, Any]:
    return storage.load("schedule.json") or {"entries": []}


def _next_after(device: Device, done: int) -> tuple[int, list[dict[str, Any]]]:
    from firmware.control.upcoming import upcoming

    return upcoming(_stored(), device.config, done)


async def _missed(device: Device, restored: dict[str, Any], now: int) -> list[dict[str, Any]]:
    from firmware.control.missed import missed

    director = device.director
    director.restored = None
    commands = missed(_stored(), device.config, restored, now)
    if commands and commands[-1].get("on") and "elapsed_ms" not in commands[-1]:
        # A look that faded out before this entry switches off once it is drawn, so the entry comes again.
        _fire(device, commands)
        director.restored = restored
        await asyncio.sleep_ms(_TO_BE_DRAWN_MS)
        commands = commands[-1:] if director.restored else []
        director.restored = None
    return commands
