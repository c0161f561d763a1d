"""Joins the home network, and opens the set-up network while that fails."""

import asyncio

from micropython import const

from firmware.net.wifi import address
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from network import WLAN

    from firmware.app import Device

# The chip retries for ever, and a failed handshake looks like a slow one, so the deadline is ours.
_JOIN_MS = const(15_000)
_JOIN_POLL_MS = const(250)
_FIRST_PAUSE_MS = const(2000)
_LONGEST_PAUSE_MS = const(60_000)
_SETUP_AFTER_FAILURES = const(3)

# Many small C3 boards can neither join nor be seen at full power.
_FULL_DBM = 20
_LOW_DBM = 8.5


async def until_joined(device: Device, low_power: bool) -> bool:
    """`low_power` is how the radio is set. Returns how it is set once the board has joined."""
    station, wifi = device.station, device.config["wifi"]
    failures = 0
    pause_ms = _FIRST_PAUSE_MS
    while not (joined_as := await _try(station, wifi["ssid"], wifi["password"])):
        failures += 1
        # Idle between tries, because searching disturbs the set-up network. This also restarts DHCP.
        station.disconnect()
        if failures == _SETUP_AFTER_FAILURES:
            report.error("cannot join Wi-Fi network %s; still trying" % wifi["ssid"], "wifi")
            open_setup_network(device)
        elif failures > _SETUP_AFTER_FAILURES:
            _set_power(device, low=True)
        await asyncio.sleep_ms(pause_ms)
        pause_ms = min(pause_ms * 2, _LONGEST_PAUSE_MS)
        low_power = not low_power
        _set_power(device, low_power)
    # Whoever is told the address may use it at once.
    while not device.has_started("http"):
        await asyncio.sleep_ms(_JOIN_POLL_MS)
    report.note("address http://%s/" % joined_as)
    report.mended("wifi")
    device.stop("portal")
    return low_power


async def _try(station: WLAN, ssid: str, password: str) -> str | None:
    """The address that one try to join ends with."""
    station.connect(ssid, password)
    for _ in range(_JOIN_MS // _JOIN_POLL_MS):
        await asyncio.sleep_ms(_JOIN_POLL_MS)
        if found := address(station):
            return found
    return None


def _set_power(device: Device, low: bool) -> None:
    """Only a C3's is ever changed. The set-up network shares the radio, and so the power."""
    if device.board.chip == "esp32c3":
        device.station.config(txpower=_LOW_DBM if low else _FULL_DBM)


def open_setup_network(device: Device) -> None:
    from firmware.net import portal

    _set_power(device, low=True)
    device.start("portal", portal.run)
