"""Fires the schedule. Only the next firing is held in RAM."""

import asyncio
import time

from micropython import const

from firmware.store import files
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


async def run(device: Device) -> None:
    done = due = 0
    commands: list[dict[str, Any]] = []
    while True:
        now = int(time.time())
        if now > _SET_SINCE:
            if not done - 86400 < now <= due + _LATE_SECONDS:
                done = due = now
                commands = []
            if now >= due:
                for command in commands:
                    try:
                        device.director.command(command)
                    except Invalid as error:
                        report.error("schedule: %s" % error)
                # Looking on from `due`, not from now, means that a clock put back never fires twice.
                done = due
                stored = files.borrow("firmware.store.storage").load("schedule.json") or {"entries": []}
                due, commands = files.borrow("firmware.control.schedule").upcoming(
                    stored, device.config, done
                )
        await asyncio.sleep_ms(1000)
