"""A quiet server may only have no visitors, so the board visits it, through lwIP's loopback."""

import asyncio
import socket

from micropython import const

from firmware.net import wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.server import Server

_POLL_MS = const(100)
_POLLS = const(30)
# A visit takes a socket at each end.
_PLACES_NEEDED = const(2)

# It is refused for want of a token, which is answer enough, and loads and changes nothing.
_REQUEST = b"HEAD /api/state HTTP/1.1\r\n\r\n"
# lwIP's numbers, which are not those of the `errno` module.
_EHOSTUNREACH = const(118)
_EINPROGRESS = const(119)


async def finds_it_deaf(device: Device, server: Server, port: int) -> bool:
    try:
        if _is_excused(device, server) or await _is_answered(port):
            return False
    except OSError as error:
        # A build of MicroPython with no loopback can tell us nothing.
        if error.errno == _EHOSTUNREACH and not server.trouble:
            return False
    except MemoryError:
        pass
    # Clients may have come during the visit, and taken its place.
    return not _is_excused(device, server)


def _is_excused(device: Device, server: Server) -> bool:
    """Whether the server is known to work, is busy, or is on no network that a restart would help."""
    return (
        server.has_answered
        or server.free_places() < _PLACES_NEEDED
        or device.access_point is not None
        or not wifi.address(device.station)
    )


async def _is_answered(port: int) -> bool:
    sock = socket.socket()
    try:
        sock.setblocking(False)
        try:
            sock.connect(("127.0.0.1", port))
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
