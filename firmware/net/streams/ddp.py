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
# The version, and the flags for storage, a reply and a query.
_PURPOSE = const(0xCE)
_VERSION_1 = const(0x40)

_UNTYPED = (0, 1)
_RGB = const(0x0B)
_RGBW = const(0x1B)
_DISPLAY = const(1)
_ALL_DEVICES = const(255)

# Sequence numbers go round from 1 to this; 0 means that the sender uses none.
_LAST_SEQUENCE = const(15)
# A longer step forward is really a short one back: an overtaken packet, if it comes this soon.
_LONGEST_STEP = const(12)
_OVERTAKEN_MS = const(50)
_BROKEN = const(-1)


class Receiver:
    """A frame is whole if its packets came in order from offset 0, with none missing."""

    def __init__(self, pixels: Pixels, config: dict[str, Any]) -> None:
        self.pixels = pixels
        self._untyped_channels = 4 if config["rgbw"] else 3
        self._reset()

    def _reset(self) -> None:
        self._end = _BROKEN  # of the frame so far
        self._longest_frame = 0
        self._sequence = self._heard_at = 0
        self._sender_pushes = False
        # LedFx numbers its frames and xLights its packets: the most that the number may rise within a frame.
        self._step_in_frame = 1

    def read(self, packet: bytes) -> None:
        if len(packet) < _HEADER_BYTES:
            return
        flags, sequence, kind, target, offset, length = struct.unpack_from("!BBBBLH", packet)
        start = _HEADER_BYTES + _TIMECODE_BYTES if flags & _TIMECODE else _HEADER_BYTES
        if flags & _PURPOSE != _VERSION_1 or target not in (_DISPLAY, _ALL_DEVICES):
            return
        if len(packet) < start + length:
            return
        if length:
            data = memoryview(packet)[start : start + length]
            if not self._claim(kind, offset) or not self._add(sequence & _LAST_SEQUENCE, offset, data):
                return
        pixels = self.pixels
        if pixels.source is self:
            if flags & _PUSH:
                self._sender_pushes = True
                self._finish(length > 0)
            elif not self._sender_pushes and self._end >= pixels.count * pixels.channels:
                self._finish(True)

    def _claim(self, kind: int, offset: int) -> bool:
        """Whether we may write pixels of this type. Only a frame's start takes the strip, or changes the type."""
        if kind in _UNTYPED:
            channels = self._untyped_channels
        elif kind in (_RGB, _RGBW):
            channels = 4 if kind == _RGBW else 3
        else:
            return False
        pixels = self.pixels
        if offset and (pixels.source is not self or pixels.channels != channels):
            return False
        if not pixels.source:
            self._reset()
        return pixels.claim(self, channels)

    def _add(self, sequence: int, offset: int, data: memoryview) -> bool:
        """Put a piece in its place. False if it was overtaken by a later one."""
        numbered = sequence and self._sequence
        step = (sequence - self._sequence) % _LAST_SEQUENCE if numbered else 0
        if step > _LONGEST_STEP and 0 <= ticks_diff(ticks_ms(), self._heard_at) < _OVERTAKEN_MS:
            return False
        self._sequence, self._heard_at = sequence, ticks_ms()
        if not offset:
            # With no pushes and fewer pixels than ours, only the next frame's start ends a frame.
            if not self._sender_pushes:
                self._finish(False)
        elif offset != self._end or step > self._step_in_frame:
            self._end = _BROKEN
            return True
        elif numbered:
            self._step_in_frame = step
        self._end = offset + len(data)
        self.pixels.write(offset, data)
        return True

    def _finish(self, known_end: bool) -> None:
        """Unless it is known to end here, a frame must be as long as the stream's longest."""
        end = min(self._end, self.pixels.count * self.pixels.channels)
        self._end = _BROKEN
        self._longest_frame = max(self._longest_frame, end)
        if end > 0 and (known_end or end == self._longest_frame):
            self.pixels.show()


async def run(device: Device) -> None:
    config = device.config["ddp"]
    shared(device.director).frame()
    await listen(config["port"], Receiver(shared(device.director), config).read)
