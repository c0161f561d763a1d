"""Live pixels by sACN (ANSI E1.31), over as many universes as the outputs need."""

import asyncio
import socket
import struct
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.net.streams.datagrams import listen
from firmware.net.streams.pixels import SILENCE_MS, shared
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.streams.pixels import Pixels

# What every packet of levels holds, each at its offset.
_FIXED_FIELDS = (
    (0, b"\0\x10\0\0ASC-E1.17\0\0\0"),
    (18, b"\0\0\0\4"),  # the root layer's vector: data
    (40, b"\0\0\0\2"),  # the framing layer's vector: a data packet
    (117, b"\2\xa1\0\0\0\1"),  # set properties, a byte each, from address 0
    (125, b"\0"),  # the start code: levels
)
_SENDER_AT = const(22)
_SENDER_END = const(38)
_PRIORITY_AT = const(108)
_LEVELS_AT = const(126)
_MAX_LEVELS = const(512)
_MAX_PRIORITY = const(200)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
# The standard drops a packet whose number is less than this far behind the last.
_LATE_WINDOW = const(20)
_MOST_OUTRANKED = const(4)
_EVERY_UNIVERSE = const(-1)
_MULTICAST_PREFIX = const(0xEFFF)  # 239.255


class Sender:
    """Who has a universe, and its last packet there."""

    def __init__(self, identity: bytes) -> None:
        self.identity = identity
        self.priority = self.sequence = self.heard_at = 0
        # The universes that have not been heard since.
        self.unheard = 0


class Receiver:
    """A frame is whole when every awaited universe has come. Sets of universes are bits."""

    def __init__(self, pixels: Pixels, config: dict[str, Any]) -> None:
        self.pixels = pixels
        self._channels = 4 if config["rgbw"] else 3
        self._universe_bytes = _MAX_LEVELS // self._channels * self._channels
        count = (pixels.count * self._channels + self._universe_bytes - 1) // self._universe_bytes
        self.universes = range(config["universe"], config["universe"] + count)
        self._reset()

    def _reset(self) -> None:
        self._senders: list[Sender | None] = [None] * len(self.universes)
        # When each sender that another keeps from a universe was last heard.
        self._outranked: dict[bytes, int] = {}
        self._awaited = (1 << len(self.universes)) - 1
        # Those in the frame so far, and those that another universe has come twice without.
        self._got = self._missed = 0
        self._sequence = 0
        # Whether each universe has its own sequence, as the standard asks. Only then does a gap mean a loss.
        self._counts_apart = False

    def read(self, packet: bytes) -> None:
        if not _carries_levels(packet):
            return
        priority, _, sequence, options, universe, _, _, properties = struct.unpack_from(
            "!BHBBHH6sH", packet, _PRIORITY_AT
        )
        index = universe - self.universes[0]
        size = properties - 1  # the first is the start code
        drop = self.pixels.drop
        if not 0 <= index < len(self.universes):
            drop("sacn: dropping universe %d, which is off the strip; see sacn.universe", universe)
        elif not 0 <= size <= min(_MAX_LEVELS, len(packet) - _LEVELS_AT):
            drop("sacn: dropping packets that do not hold the %d levels that they count", size)
        elif priority > _MAX_PRIORITY:
            drop("sacn: dropping packets of priority %d; send 200 at most", priority)
        elif options & _PREVIEW:
            drop("sacn: dropping universe %d, which is marked as a preview", universe)
        else:
            levels = memoryview(packet)[_LEVELS_AT : _LEVELS_AT + min(size, self._universe_bytes)]
            identity = packet[_SENDER_AT:_SENDER_END]
            self._hear(index, identity, priority, sequence, None if options & _TERMINATED else levels)

    def _hear(
        self, index: int, identity: bytes, priority: int, sequence: int, levels: memoryview | None
    ) -> None:
        """With no `levels`, the sender says that it has finished."""
        pixels = self.pixels
        if pixels.source is not self:
            self._reset()
        self._forget_silent()

        sender = self._senders[index]
        step = 0
        if sender and sender.identity == identity:
            step = (sequence - sender.sequence) % 256
            if not 0 < step <= 256 - _LATE_WINDOW:
                return
            if levels is None:
                self._senders[index] = None
        elif sender and levels is not None:
            if priority <= sender.priority:
                # The stream goes on, so that this one can take over with no glimpse of the scene.
                self._note_outranked(identity, ticks_ms())
                pixels.claim(self, self._channels)
                return
            self._note_outranked(sender.identity, sender.heard_at)

        if levels is None:
            self._outranked.pop(identity, None)
            if pixels.source is self and not (any(self._senders) or self._outranked):
                pixels.leave()
        elif pixels.claim(self, self._channels):
            self._note_heard(index, identity, priority, sequence)
            self._add(index, sequence, step, levels)

    def _note_outranked(self, identity: bytes, heard_at: int) -> None:
        if identity in self._outranked or len(self._outranked) < _MOST_OUTRANKED:
            self._outranked[identity] = heard_at

    def _forget_silent(self) -> None:
        now = ticks_ms()
        for index, sender in enumerate(self._senders):
            if sender and ticks_diff(now, sender.heard_at) > SILENCE_MS:
                self._senders[index] = None
        for identity in list(self._outranked):
            if ticks_diff(now, self._outranked[identity]) > SILENCE_MS:
                del self._outranked[identity]

    def _note_heard(self, index: int, identity: bytes, priority: int, sequence: int) -> None:
        sender = self._senders[index] = self._senders[index] or Sender(identity)
        self._missed |= sender.unheard
        sender.identity = identity
        sender.priority = priority
        sender.sequence = sequence
        sender.heard_at = ticks_ms()
        sender.unheard = _EVERY_UNIVERSE
        for other in self._senders:
            if other:
                other.unheard &= ~(1 << index)

    def _add(self, index: int, sequence: int, step: int, levels: memoryview) -> None:
        """`step` is how far this universe's sequence moved, or 0 for a new sender."""
        bit = 1 << index
        if step == 1:
            self._counts_apart = True
        if self._begins_frame(bit, sequence, step):
            self._awaited &= sum(1 << at for at, sender in enumerate(self._senders) if sender)
            self._got = 0
        # One that missed a frame, yet skipped no number, was not lost: its sender sends only changes.
        if self._missed & bit and step == 1:
            self._awaited &= ~bit
        else:
            self._awaited |= bit
        self._missed &= ~bit
        self._got |= bit
        self._sequence = sequence
        self.pixels.write(index * self._universe_bytes, levels)
        if not self._awaited & ~self._got:
            self._got = 0
            self.pixels.show()

    def _begins_frame(self, bit: int, sequence: int, step: int) -> bool:
        """Whether the frame so far must be given up."""
        if self._got & bit:
            return True
        if not self._got or sequence == self._sequence:
            return False
        # Universes are sent in rising order, so a step back begins a frame. So may a packet after a loss.
        return self._got > bit or step > 1 and self._counts_apart


def _carries_levels(packet: bytes) -> bool:
    for at, expected in _FIXED_FIELDS:
        if not packet.startswith(expected, at):
            return False
    return len(packet) >= _LEVELS_AT


async def _join_groups(device: Device, universes: range) -> None:
    """Join each universe's multicast group. The chip joins its interface, so the socket need not stay."""
    while not device.station.isconnected():
        await asyncio.sleep_ms(1000)
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        for universe in universes:
            group = struct.pack("!HHL", _MULTICAST_PREFIX, universe, 0)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    except OSError:
        report.error("sacn: cannot join the multicast group of universe %d; send by unicast" % universe)
    finally:
        sock.close()


async def run(device: Device) -> None:
    config = device.config["sacn"]
    receiver = Receiver(shared(device.director), config)
    receiver.pixels.frame()  # now, while the heap has room for it in one piece
    joining = asyncio.create_task(_join_groups(device, receiver.universes))
    try:
        await listen(config["port"], receiver.read)
    finally:
        joining.cancel()
