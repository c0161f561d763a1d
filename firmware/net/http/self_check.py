"""Notices a server that has gone deaf. The frames would go on, so no watchdog would."""

import asyncio

from micropython import const

from firmware.net.http import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.server import Server

_QUIET_MS = const(60_000)
# With these, a server must fail for a whole minute: a moment's lack of a socket is no fault.
_RETRY_MS = const(10_000)
_MOST_FAILURES = const(7)


async def run(device: Device, server: Server, port: int) -> None:
    failures = 0
    while True:
        server.has_answered = False
        await asyncio.sleep_ms(_RETRY_MS if failures else _QUIET_MS)
        try:
            is_deaf = not server.has_answered and await visit.finds_it_deaf(device, server, port)
        except MemoryError:  # with no room to load the visit, there is none for a request
            is_deaf = True
        failures = failures + 1 if is_deaf else 0
        if failures == _MOST_FAILURES:
            device.restart("the web server " + (server.trouble or "does not answer"))
