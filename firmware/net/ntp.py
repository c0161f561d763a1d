"""Keeps the clock set. MicroPython's own `ntptime` blocks."""

import asyncio
import os
import time

from machine import RTC
from micropython import const

from firmware.net import udp, wifi
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

_REFRESH_MS = const(3_600_000)
_FIRST_RETRY_MS = const(2000)
_LONGEST_RETRY_MS = const(120_000)
# A clock that reads an earlier year has not been set.
_FIRST_LIKELY_YEAR = const(2025)

_PACKET_SIZE = const(48)
_VERSION_4_CLIENT = b"\x23"
# Offsets of two timestamps, each four bytes of seconds and four of fraction.
_ORIGIN = const(24)
_TRANSMIT = const(40)
_LEAP_UNSYNCHRONISED = const(3)
_LAST_STRATUM = const(15)
_SECONDS_FROM_1900_TO_2000 = 3_155_673_600


async def run(device: Device) -> None:
    server = device.config.get("ntp", {"host": "pool.ntp.org", "port": 123})
    if not server:
        return
    retry_ms = _FIRST_RETRY_MS
    while True:
        try:
            _set_clock(await _fetch(server["host"], server["port"]))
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


async def _fetch(host: str, port: int) -> int:
    """Seconds since 2000."""
    # The server echoes our transmit time as its origin, which ties its answer to this question.
    nonce = os.urandom(8)
    question = _VERSION_4_CLIENT + bytes(_TRANSMIT - 1) + nonce
    reply = await udp.ask(question, (await udp.resolve(host), port), nonce, _ORIGIN)
    leap, stratum = reply[0] >> 6, reply[1]
    # Stratum 0 tells a client to go away.
    if len(reply) < _PACKET_SIZE or leap == _LEAP_UNSYNCHRONISED or not 0 < stratum <= _LAST_STRATUM:
        raise OSError(host + " does not give the time")
    seconds = int.from_bytes(reply[_TRANSMIT : _TRANSMIT + 4], "big")
    rounding = reply[_TRANSMIT + 4] >> 7
    # The subtraction wraps, which carries it past 2036.
    return (seconds - _SECONDS_FROM_1900_TO_2000) % (1 << 32) + rounding


def _set_clock(seconds: int) -> None:
    year, month, day, hour, minute, second = time.gmtime(seconds)[:6]
    RTC().datetime((year, month, day, 0, hour, minute, second, 0))
