"""Asks a time server once. MicroPython's own `ntptime` blocks."""

import os
import time

from machine import RTC
from micropython import const

from firmware.net import udp

_PACKET_SIZE = const(48)
_VERSION_4_CLIENT = b"\x23"
# Offsets of two timestamps, each four bytes of seconds and four of fraction.
_ORIGIN = const(24)
_TRANSMIT = const(40)
_LEAP_UNSYNCHRONISED = const(3)
_LAST_STRATUM = const(15)
_SECONDS_FROM_1900_TO_2000 = 3_155_673_600


async def set_clock(host: str, port: int) -> None:
    """Raises OSError if the server does not give the time."""
    year, month, day, hour, minute, second = time.gmtime(await _fetch(host, port))[:6]
    RTC().datetime((year, month, day, 0, hour, minute, second, 0))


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
