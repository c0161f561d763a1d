"""Packets as the senders make them, and a stand-in for the pixels that they are read into."""

import struct

from sacn.messages.data_packet import DataPacket

PUSH, TIMECODE = 0x01, 0x10
RGB, RGBW = 0x0B, 0x1B


def ddp(data, offset=0, flags=PUSH, sequence=0, kind=RGB, target=1):
    timecode = bytes(4) if flags & TIMECODE else b""
    return struct.pack("!BBBBLH", 0x40 | flags, sequence, kind, target, offset, len(data)) + timecode + data


def ledfx(frame, number, kind=RGB):
    """1,440 bytes a packet, one sequence number a frame, and the push on the last."""
    return [
        ddp(frame[at : at + 1440], at, PUSH * (at + 1440 >= len(frame)), number % 15 + 1, kind)
        for at in range(0, len(frame), 1440)
    ]


def xlights(frame, number):
    """1,410 bytes a packet, type 1, a sequence number for each, and the push as an empty packet."""
    starts = range(0, len(frame), 1410)
    return [
        ddp(frame[at : at + 1410], at, 0, (number * len(starts) + index) % 15 + 1, 1)
        for index, at in enumerate(starts)
    ] + [ddp(b"", kind=0)]


def numbered(frame, number, kind=0, first=0, cycle=range(1, 16)):
    """1,440 bytes a packet, a sequence number for each, and the push on the last: xLights with no sync."""
    starts = range(0, len(frame), 1440)
    return [
        ddp(
            frame[at : at + 1440],
            first + at,
            PUSH * (at == starts[-1]),
            cycle[(number * len(starts) + index) % len(cycle)],
            kind,
        )
        for index, at in enumerate(starts)
    ]


def hyperion(frame, number):
    """Its type has the bit for a customer's own, and its count takes in 0."""
    return numbered(frame, number, 0x80 | RGB, cycle=range(16))


def dnrgb(frame, seconds=255):
    """As HyperHDR and LedFx cut a frame up: 489 pixels a packet."""
    return [
        struct.pack("!BBH", 4, seconds, at // 3) + frame[at : at + 1467] for at in range(0, len(frame), 1467)
    ]


def e131(data, universe=1, sequence=0, sender=1, **options):
    """Made by the `sacn` package."""
    packet = DataPacket((sender,) * 16, "test", universe, tuple(data), sequence=sequence % 256, **options)
    return bytes(packet.getBytes())


class Recorder:
    """Keeps the frames that a receiver shows."""

    def __init__(self, count):
        self.count = count
        self.source = self.channels = None
        self.shown = []
        self.dropped = []

    def drop(self, why, number):
        self.dropped.append(why % number)

    def claim(self, source, channels):
        if (source, channels) != (self.source, self.channels):
            self.source, self.channels = source, channels
            self.frame = bytearray(self.count * channels)
        return True

    def write(self, at, data):
        data = data[: max(len(self.frame) - at, 0)]
        self.frame[at : at + len(data)] = data

    def show(self):
        self.shown.append(bytes(self.frame))

    def leave(self):
        self.source = None
