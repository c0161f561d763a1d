"""Stays on the home network."""

import asyncio

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from network import WLAN

    from firmware.app import Device

_PAUSE_MS = const(1000)
# Reading the address makes garbage, so it is done seldom.
_LEASE_CHECK_SECONDS = const(30)


def address(station: WLAN) -> str | None:
    """The board's address on the home network, if it has one."""
    # The chip still says that it is connected when its lease has gone.
    found = station.ifconfig()[0] if station.isconnected() else None
    return None if found == "0.0.0.0" else found


async def run(device: Device) -> None:
    station = device.station
    # config() and connect() raise while the chip is trying to join, as it may be after a soft reset.
    station.disconnect()
    # Power save delays packets by up to a beacon, which streams and sliders would show.
    station.config(pm=station.PM_NONE)
    if not device.config.get("wifi"):
        from firmware.net import joining

        joining.open_setup_network(device)
        return
    low_power = False
    while True:
        low_power = await _join(device, low_power)
        await _until_dropped(station)
        station.disconnect()  # which also restarts DHCP
        await asyncio.sleep_ms(_PAUSE_MS)


async def _join(device: Device, low_power: bool) -> bool:
    """Apart from `run`, whose frame lasts, and would keep the module in memory."""
    from firmware.net import joining

    return await joining.until_joined(device, low_power)


async def _until_dropped(station: WLAN) -> None:
    while address(station):
        for _ in range(_LEASE_CHECK_SECONDS):
            await asyncio.sleep_ms(1000)
            if not station.isconnected():
                return
