"""Listens on a UDP port."""

import asyncio
import socket

from micropython import const

from firmware.chip import heap
from firmware.chip.waiting import Ready

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.app import Device, Service

# What the chip holds for a socket.
_QUEUE = const(6)
_MAX_DATAGRAM = const(1472)
_SHORT_OF_MEMORY_MS = const(2000)
# A decoder, and what all of them share.
_DECODER_BYTES = const(3000)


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
        except MemoryError:
            from firmware.net.streams import drops

            sock.close()  # or its queue would hold on to Wi-Fi's memory
            drops.note("dropping the pixels sent to port %d, for want of memory; see tungsten check", port)
            await asyncio.sleep_ms(_SHORT_OF_MEMORY_MS)
        finally:
            sock.close()


def on_demand(port: int, is_ddp: bool) -> Service:
    """A service for a port that WLED's clients expect. It takes no more than a socket until a packet comes."""

    def run(device: Device) -> Any:
        receiver = None

        def read(packet: bytes) -> None:
            nonlocal receiver
            receiver = receiver or _receiver(device, is_ddp)
            receiver.read(packet)

        return listen(port, read)

    return run


def _receiver(device: Device, is_ddp: bool) -> Any:
    heap.keep_room(-_DECODER_BYTES)
    from firmware.net.streams.pixels import shared

    if is_ddp:
        from firmware.net.streams import ddp

        return ddp.Receiver(shared(device.director), {})
    from firmware.net.streams import wled_udp

    return wled_udp.Receiver(shared(device.director))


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
