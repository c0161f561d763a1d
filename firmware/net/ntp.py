"""Keeps the clock set. MicroPython's own `ntptime` blocks."""

import asyncio
import os
import time

from machine import RTC

from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device


async def _fetch(host: str, port: int) -> int:
    """Seconds since 2000."""
    udp = files.borrow("firmware.net.udp")
    # The server echoes these bytes, which ties its answer to this question.
    nonce = os.urandom(8)
    reply = await udp.ask(b"\x23" + bytes(39) + nonce, (await udp.resolve(host), port), nonce, 24)
    # Refuse a server that is not synchronised, or that says to go away.
    if len(reply) < 48 or reply[0] >> 6 == 3 or not 0 < reply[1] < 16:
        raise OSError
    # The subtraction wraps, which carries it past 2036.
    return (int.from_bytes(reply[40:44], "big") - 3_155_673_600) % (1 << 32) + int(reply[44] >> 7)


async def run(device: Device) -> None:
    server = device.config.get("ntp", {"host": "pool.ntp.org", "port": 123})
    retry = 2
    while server:
        try:
            when = time.gmtime(await _fetch(server["host"], server["port"]))
            RTC().datetime(when[:3] + (0,) + when[3:6] + (0,))
            retry = 2
            await asyncio.sleep_ms(3_600_000)
        except OSError:
            await asyncio.sleep_ms(retry * 1000)
            retry = min(retry * 2, 120)
