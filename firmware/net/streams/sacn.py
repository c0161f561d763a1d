"""Live pixels by sACN (ANSI E1.31), over as many universes as the outputs need."""

import asyncio
import socket
import struct
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.net.streams.pixels import SILENCE_MS, listen
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.streams.pixels import Pixels

_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_DATA = const(126)


class Receiver:
    """A frame is whole when every awaited universe has come. Sets of universes are bits."""

    def __init__(self, pixels: Pixels, config: dict[str, Any]) -> None:
        self.pixels = pixels
        self.first = config["universe"]
        self.channels, self.size = (4, 512) if config["rgbw"] else (3, 510)
        self.count = -(-pixels.count * self.channels // self.size)
        self.reset()

    def reset(self) -> None:
        # For each universe: its sender's id, priority and sequence number, when it was heard,
        # and the universes that have not been heard since.
        self.senders: dict[int, list[Any]] = {}
        self.awaited = (1 << self.count) - 1
        self.got = self.missed = self.sequence = 0
        # Whether each universe has its own sequence, as the standard asks. Only then does a gap mean a loss.
        self.counts_apart = False

    def read(self, packet: bytes) -> None:
        if len(packet) < _DATA or packet[:16] != b"\0\x10\0\0ASC-E1.17\0\0\0":
            return
        priority, _, sequence, options, at, _, layout, length = struct.unpack_from("!BHBBHH6sH", packet, 108)
        at -= self.first
        if (
            packet[18:22] + packet[40:44] + layout + packet[125:126] != b"\0\0\0\4\0\0\0\2\2\xa1\0\0\0\1\0"
            or not (0 <= at < self.count and 0 < length <= min(513, len(packet) - 125) and priority <= 200)
            or options & _PREVIEW
        ):
            return
        pixels = self.pixels
        if pixels.source is not self:
            self.reset()
        now = ticks_ms()
        for other, known in list(self.senders.items()):
            if ticks_diff(now, known[3]) > SILENCE_MS:
                del self.senders[other]
        sender = packet[22:38]
        last = self.senders.get(at)
        step = 0
        if last and sender == last[0]:
            step = sequence - last[2] & 255
            if not 0 < step <= 256 - 20:  # the standard's window for packets out of order
                return
        elif options & _TERMINATED or last and priority <= last[1]:
            return
        if options & _TERMINATED:
            del self.senders[at]
            if not self.senders:
                pixels.release()
        elif pixels.claim(self, self.channels):
            if last:
                self.missed |= last[4]
            self.senders[at] = [sender, priority, sequence, now, -1]
            for known in self.senders.values():
                known[4] &= ~(1 << at)
            self.add(at, sequence, step, memoryview(packet)[_DATA : _DATA + min(length - 1, self.size)])

    def add(self, at: int, sequence: int, step: int, data: memoryview) -> None:
        bit = 1 << at
        self.counts_apart = self.counts_apart or step == 1
        # Universes are sent in rising order, so a step back begins a frame. So may a packet after a loss.
        doubtful = self.got > bit or step > 1 and self.counts_apart
        if self.got & bit or self.got and doubtful and sequence != self.sequence:
            self.awaited &= sum(1 << heard for heard in self.senders)
            self.got = 0
        # One that missed a frame, yet skipped no number, was not lost: its sender sends only changes.
        if self.missed & bit and step == 1:
            self.awaited &= ~bit
        else:
            self.awaited |= bit
        self.missed &= ~bit
        self.got |= bit
        self.sequence = sequence
        self.pixels.write(at * self.size, data)
        if not self.awaited & ~self.got:
            self.got = 0
            self.pixels.show()


async def _join(device: Device, first: int, count: int) -> None:
    """Join each universe's multicast group. The chip joins its interface, so the socket need not stay."""
    while not device.station.isconnected():
        await asyncio.sleep_ms(1000)
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        for universe in range(first, first + count):
            group = struct.pack("!HHL", 0xEFFF, universe, 0)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    except OSError:
        report.error("sacn: cannot join the multicast group of universe %d; send by unicast" % universe)
    finally:
        sock.close()


async def run(device: Device) -> None:
    def start(pixels: Pixels, config: dict[str, Any]) -> Receiver:
        receiver = Receiver(pixels, config)
        asyncio.create_task(_join(device, receiver.first, receiver.count))
        return receiver

    await listen(device.director, device.config["sacn"], start)
