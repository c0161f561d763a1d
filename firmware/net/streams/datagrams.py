"""Listens on a UDP port."""

import socket

from micropython import const

from firmware.chip.waiting import Ready

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# What the chip holds for a socket.
_QUEUE = const(6)
_MAX_DATAGRAM = const(1472)


async def listen(port: int, read: Callable[[bytes], None]) -> None:
    """Give `read` every datagram that comes, for ever."""
    while True:
        sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            sock.setblocking(False)
            sock.bind(("0.0.0.0", port))
            while True:
                await Ready(sock)
                if not _drain(sock, read):
                    break
        finally:
            sock.close()


def _drain(sock: socket.socket, read: Callable[[bytes], None]) -> bool:
    """False if the socket must be replaced: after an empty datagram, the chip's reads nothing more."""
    for _ in range(_QUEUE):
        try:
            packet = sock.recv(_MAX_DATAGRAM)
        except OSError:
            break
        if not packet:
            return False
        read(packet)
    return True
