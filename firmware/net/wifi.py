"""Joins the home network and stays on it, opening the set-up network while that fails."""

import asyncio

from micropython import const

from firmware.store import files
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

# The chip retries for ever, and a failed handshake looks like a slow one, so the deadline is ours.
_JOIN_POLLS = const(60)  # of a quarter second
_SETUP_AFTER_FAILURES = const(3)
_LONGEST_PAUSE = const(60)


async def run(device: Device) -> None:
    station = device.station
    wifi = device.config.get("wifi")
    # Power save delays packets by up to a beacon, which streams and sliders would show.
    station.config(pm=station.PM_NONE)
    failures = 0
    while wifi:
        # connect() raises if the chip is still trying, as it may be after a soft reset.
        station.disconnect()
        station.connect(wifi["ssid"], wifi["password"])
        for _ in range(_JOIN_POLLS):
            await asyncio.sleep_ms(250)
            if station.isconnected():
                report.note("address http://%s/" % station.ifconfig()[0])
                failures = 0
                device.stop("portal")
                while station.isconnected():
                    await asyncio.sleep_ms(1000)
                break
        else:
            failures += 1
        # Idle between tries, because searching disturbs the set-up network.
        station.disconnect()
        if failures == _SETUP_AFTER_FAILURES:
            report.error("cannot join Wi-Fi network %s; still trying" % wifi["ssid"])
            device.start("portal", files.load("firmware.net.portal").run)
        await asyncio.sleep_ms(min(1 << min(failures, 6), _LONGEST_PAUSE) * 1000)
    device.start("portal", files.load("firmware.net.portal").run)
