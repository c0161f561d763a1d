"""Joins the home network and stays on it, opening the set-up network while that fails."""

import asyncio

from micropython import const

from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from network import WLAN

    from firmware.app import Device

# The chip retries for ever, and a failed handshake looks like a slow one, so the deadline is ours.
_JOIN_MS = const(15_000)
_JOIN_POLL_MS = const(250)
_FIRST_PAUSE_MS = const(1000)
_LONGEST_PAUSE_MS = const(60_000)
_SETUP_AFTER_FAILURES = const(3)
# Reading the address makes garbage, so it is done seldom.
_LEASE_CHECK_SECONDS = const(30)

# Many small C3 boards can neither join nor be seen at full power.
_FULL_DBM = 20
_LOW_DBM = 8.5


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
    wifi = device.config.get("wifi")
    if wifi:
        await _stay_joined(device, wifi["ssid"], wifi["password"])
    else:
        _set_power(device, low=True)
        _open_portal(device)


async def _stay_joined(device: Device, ssid: str, password: str) -> None:
    station = device.station
    failures = 0
    pause_ms = _FIRST_PAUSE_MS
    low_power = False
    while True:
        if joined_as := await _join(station, ssid, password):
            # Whoever is told the address may use it at once.
            while not device.has_started("http"):
                await asyncio.sleep_ms(_JOIN_POLL_MS)
            report.note("address http://%s/" % joined_as)
            report.mended("wifi")
            failures = 0
            pause_ms = _FIRST_PAUSE_MS
            device.stop("portal")
            await _until_dropped(station)
        else:
            failures += 1
            pause_ms = min(pause_ms * 2, _LONGEST_PAUSE_MS)
            low_power = not low_power
        # Idle between tries, because searching disturbs the set-up network. This also restarts DHCP.
        station.disconnect()
        if failures == _SETUP_AFTER_FAILURES:
            report.error("cannot join Wi-Fi network %s; still trying" % ssid, "wifi")
            _open_portal(device)
        if failures >= _SETUP_AFTER_FAILURES:
            _set_power(device, low=True)
        await asyncio.sleep_ms(pause_ms)
        _set_power(device, low_power)


async def _join(station: WLAN, ssid: str, password: str) -> str | None:
    """The address that one try to join ends with."""
    station.connect(ssid, password)
    for _ in range(_JOIN_MS // _JOIN_POLL_MS):
        await asyncio.sleep_ms(_JOIN_POLL_MS)
        if found := address(station):
            return found
    return None


async def _until_dropped(station: WLAN) -> None:
    while address(station):
        for _ in range(_LEASE_CHECK_SECONDS):
            await asyncio.sleep_ms(1000)
            if not station.isconnected():
                return


def _set_power(device: Device, low: bool) -> None:
    """Only a C3's is ever changed. The set-up network shares the radio, and so the power."""
    if device.board.chip == "esp32c3":
        device.station.config(txpower=_LOW_DBM if low else _FULL_DBM)


def _open_portal(device: Device) -> None:
    from firmware.net import portal

    device.start("portal", portal.run)
