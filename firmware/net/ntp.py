"""Keeps the clock set."""

import asyncio
import time

from micropython import const

from firmware.net import sntp, wifi
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

_REFRESH_MS = const(3_600_000)
_FIRST_RETRY_MS = const(2000)
_LONGEST_RETRY_MS = const(120_000)
# A clock that reads an earlier year has not been set.
_FIRST_LIKELY_YEAR = const(2025)


async def run(device: Device) -> None:
    server = device.config.get("ntp", {"host": "pool.ntp.org", "port": 123})
    if not server:
        return
    retry_ms = _FIRST_RETRY_MS
    while True:
        try:
            await sntp.set_clock(server["host"], server["port"])
        except OSError:
            # A clock that was once set runs on well enough, and Wi-Fi reports its own trouble.
            if (
                retry_ms == _LONGEST_RETRY_MS
                and time.gmtime()[0] < _FIRST_LIKELY_YEAR
                and wifi.address(device.station)
            ):
                report.error(
                    "ntp: %s does not give the time, so the schedule waits" % server["host"], "clock"
                )
            await asyncio.sleep_ms(retry_ms)
            retry_ms = min(retry_ms * 2, _LONGEST_RETRY_MS)
        else:
            report.mended("clock")
            retry_ms = _FIRST_RETRY_MS
            await asyncio.sleep_ms(_REFRESH_MS)
