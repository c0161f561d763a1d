"""Live pixels by DDP, the Distributed Display Protocol."""

import struct
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.net.streams.datagrams import listen
from firmware.net.streams.pixels import shared

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.streams.pixels import Pixels

_HEADER_BYTES = const(10)
_TIMECODE_BYTES = const(4)

_PUSH = const(0x01)
_TIMECODE = const(0x10)
_STORAGE_REPLY_OR_QUERY = const(0x0E)
_VERSION_SHIFT = const(6)

# A type's two fields. Senders disagree on what the size counts, so all but 16 bits are taken for 8.
_COLORS = const(0x38)
_UNTYPED = const(0x00)
_RGB = const(0x08)
_RGBW = const(0x18)
_SIZE = const(0x07)
_16_BITS = const(4)

_DISPLAY = const(1)
# From here up, a destination is for control, settings or status.
_CONTROL = const(246)
_ALL_DEVICES = const(255)

# Sequence numbers go round from 1 to this; 0 means that the sender uses none.
_LAST_SEQUENCE = const(15)
# A longer step forward is really a short one back: an overtaken packet, if it comes this soon.
_LONGEST_STEP = const(12)
_OVERTAKEN_MS = const(50)
# With no whole frame for this long, a torn one is better than none.
_PATIENCE_MS = const(250)


class Receiver:
    """Packets write to the frame and a push shows it, unless their numbers tell of a lost one."""

    def __init__(self, pixels: Pixels, config: dict[str, Any]) -> None:
        self.pixels = pixels
        self._untyped_channels = 4 if config.get("rgbw") else 3
        self._first_offset = config.get("first_channel", 1) - 1
        self._reset()

    def _reset(self) -> None:
        self._unshown_end = 0
        self._sequence = self._heard_at = self._whole_at = 0
        self._sender_pushes = self._is_torn = False

    def read(self, packet: bytes) -> None:
        if len(packet) < _HEADER_BYTES:
            return
        pixels = self.pixels
        flags, sequence, kind, target, offset, length = struct.unpack_from("!BBBBLH", packet)
        start = _HEADER_BYTES + _TIMECODE_BYTES if flags & _TIMECODE else _HEADER_BYTES
        if flags & _STORAGE_REPLY_OR_QUERY or _CONTROL <= target < _ALL_DEVICES:
            return
        if flags >> _VERSION_SHIFT != 1:
            pixels.drop("ddp: dropping packets of version %d; send version 1", flags >> _VERSION_SHIFT)
        elif _DISPLAY < target < _CONTROL:
            pixels.drop("ddp: dropping packets for destination %d; send to 1", target)
        elif len(packet) < start + length:
            pixels.drop("ddp: dropping packets that lack some of their %d bytes; send 1440 at most", length)
        elif self._claim(kind, offset, length):
            data = memoryview(packet)[start : start + length]
            if length and not self._add(sequence & _LAST_SEQUENCE, offset - self._first_offset, data):
                return
            if flags & _PUSH:
                self._sender_pushes = True
                self._finish()
            elif not self._sender_pushes and self._unshown_end >= pixels.count * pixels.channels:
                self._finish()

    def _claim(self, kind: int, offset: int, length: int) -> bool:
        """Whether the packet is a part of the stream that has the strip. Only pixels for us can start one."""
        pixels = self.pixels
        has_strip = pixels.source is self
        if not length:
            return has_strip and pixels.claim(self, pixels.channels)
        colors = kind & _COLORS
        if colors not in (_UNTYPED, _RGB, _RGBW) or kind & _SIZE == _16_BITS:
            pixels.drop("ddp: dropping packets of type 0x%02X; send 8-bit RGB or RGBW", kind)
            return False
        channels = self._untyped_channels if colors == _UNTYPED else 4 if colors == _RGBW else 3
        if not -length < offset - self._first_offset < pixels.count * channels:
            why = "ddp: dropping packets from channel %d, which is off the strip; see ddp.first_channel"
            pixels.drop(why, offset + 1)
            return has_strip  # it may carry the push
        if not has_strip:
            self._reset()
        return pixels.claim(self, channels)

    def _add(self, sequence: int, at: int, data: memoryview) -> bool:
        """Put a piece in its place. False if it was overtaken by a later one."""
        pixels = self.pixels
        # LedFx numbers its frames and xLights its packets. Neither skips a number.
        step = (sequence - self._sequence) % _LAST_SEQUENCE if sequence and self._sequence else 0
        if step > _LONGEST_STEP and 0 <= ticks_diff(ticks_ms(), self._heard_at) < _OVERTAKEN_MS:
            self._is_torn = True
            return False
        self._sequence, self._heard_at = sequence, ticks_ms()
        # With no pushes and fewer pixels than ours, only the next frame's start ends a frame.
        if not self._sender_pushes and at < self._unshown_end:
            self._finish()
        self._is_torn = at > 0 and (self._is_torn or step > 1)
        if -len(data) < at < pixels.count * pixels.channels:
            pixels.write(max(at, 0), data[max(-at, 0) :])
            self._unshown_end = at + len(data)
        return True

    def _finish(self) -> None:
        if self._unshown_end:
            if not self._is_torn:
                self._whole_at = ticks_ms()
            if not (self._is_torn and 0 <= ticks_diff(ticks_ms(), self._whole_at) < _PATIENCE_MS):
                self.pixels.show()
        self._unshown_end, self._is_torn = 0, False


async def run(device: Device) -> None:
    config = device.config["ddp"]
    receiver = Receiver(shared(device.director), config)
    receiver.pixels.frame()  # now, while the heap has room for it in one piece
    await listen(config["port"], receiver.read)
