"""Notices a server that has gone deaf. The frames would go on, so no watchdog would.

A quiet server may only have no visitors, so the board visits it, through lwIP's loopback.
"""

import asyncio
import socket

from micropython import const

from firmware.net import wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.server import Server

_QUIET_MS = const(60_000)
# With these, a server must fail for a whole minute: a moment's lack of a socket is no fault.
_RETRY_MS = const(10_000)
_MOST_FAILURES = const(7)
_POLL_MS = const(100)
_POLLS = const(30)
# A visit takes a socket at each end.
_PLACES_NEEDED = const(2)

# It is refused for want of a token, which is answer enough, and loads and changes nothing.
_REQUEST = b"HEAD /api/state HTTP/1.1\r\n\r\n"
# lwIP's numbers, which are not those of the `errno` module.
_EHOSTUNREACH = const(118)
_EINPROGRESS = const(119)


class SelfCheck:
    def __init__(self, server: Server, port: int) -> None:
        self._server = server
        self._port = port

    async def run(self, device: Device) -> None:
        failures = 0
        while True:
            self._server.has_answered = False
            await asyncio.sleep_ms(_RETRY_MS if failures else _QUIET_MS)
            failures = failures + 1 if await self._seems_deaf(device) else 0
            if failures == _MOST_FAILURES:
                device.restart("the web server " + (self._server.trouble or "does not answer"))

    async def _seems_deaf(self, device: Device) -> bool:
        try:
            if self._is_excused(device) or await self._visit():
                return False
        except OSError as error:
            # A build of MicroPython with no loopback can tell us nothing.
            if error.errno == _EHOSTUNREACH and not self._server.trouble:
                return False
        except MemoryError:
            pass
        # Clients may have come during the visit, and taken its place.
        return not self._is_excused(device)

    def _is_excused(self, device: Device) -> bool:
        """Whether the server is known to work, is busy, or is on no network that a restart would help."""
        return (
            self._server.has_answered
            or self._server.free_places() < _PLACES_NEEDED
            or device.access_point is not None
            or not wifi.address(device.station)
        )

    async def _visit(self) -> bool:
        """Whether the server answers in time."""
        sock = socket.socket()
        try:
            sock.setblocking(False)
            try:
                sock.connect(("127.0.0.1", self._port))
            except OSError as error:
                if error.errno != _EINPROGRESS:
                    raise
            unsent = _REQUEST
            for _ in range(_POLLS):
                if unsent:
                    unsent = unsent[sock.write(unsent) or 0 :]
                elif (reply := sock.read(1)) is not None:
                    return bool(reply)
                await asyncio.sleep_ms(_POLL_MS)
            return False
        finally:
            sock.close()
