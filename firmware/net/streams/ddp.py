"""Live pixels by DDP, the Distributed Display Protocol."""

import struct
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.net.streams.pixels import listen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.streams.pixels import Pixels

_PUSH = const(0x01)
_TIMECODE = const(0x10)
# The version, and the flags for storage, a reply and a query.
_KIND = const(0xCE)
_VERSION_1 = const(0x40)
_RGB = const(0x0B)
_RGBW = const(0x1B)
_BROKEN = const(-1)
# Sequence numbers come round after 15, so an old one means an overtaken packet only for this long.
_OVERTAKEN_MS = const(50)


class Receiver:
    """A frame is whole if its packets came in order from offset 0, with none missing."""

    def __init__(self, pixels: Pixels, config: dict[str, Any]) -> None:
        self.pixels = pixels
        self.channels = 4 if config["rgbw"] else 3
        self.reset()

    def reset(self) -> None:
        self.end = _BROKEN  # of the frame so far
        self.size = self.sequence = self.time = 0
        self.pushes = False
        # LedFx numbers its frames and xLights its packets: the most that the number may rise within a frame.
        self.step = 1

    def read(self, packet: bytes) -> None:
        if len(packet) < 10:
            return
        flags, sequence, kind, target, at, length = struct.unpack_from("!BBBBLH", packet)
        start = 14 if flags & _TIMECODE else 10
        if flags & _KIND != _VERSION_1 or target not in (1, 255) or len(packet) < start + length:
            return
        pixels = self.pixels
        if length:
            # Types 0 and 1 do not say what a pixel is.
            channels = self.channels if kind < 2 else 3 if kind == _RGB else 4 if kind == _RGBW else 0
            if not channels or at and pixels.source is not self:
                return
            if not pixels.source:
                self.reset()
            if at and channels != pixels.channels or not pixels.claim(self, channels):
                return
            if not self.add(sequence & 15, at, memoryview(packet)[start : start + length]):
                return
        if pixels.source is self:
            if flags & _PUSH:
                self.pushes = True
                self.finish(length > 0)
            elif not self.pushes and self.end >= pixels.count * pixels.channels:
                self.finish(True)

    def finish(self, known_end: bool) -> None:
        """Unless it is known to end here, a frame must be as long as the stream's longest."""
        end = min(self.end, self.pixels.count * self.pixels.channels)
        self.end = _BROKEN
        self.size = max(self.size, end)
        if end > 0 and (known_end or end == self.size):
            self.pixels.show()

    def add(self, sequence: int, at: int, data: memoryview) -> bool:
        """Put a piece in its place. False if it was overtaken by a later one."""
        numbered = sequence and self.sequence
        step = (sequence - self.sequence) % 15 if numbered else 0
        if step > 12 and 0 <= ticks_diff(ticks_ms(), self.time) < _OVERTAKEN_MS:
            return False
        self.sequence, self.time = sequence, ticks_ms()
        if not at:
            # With no pushes and fewer pixels than ours, only the next frame's start ends a frame.
            if not self.pushes:
                self.finish(False)
        elif at != self.end or step > self.step:
            self.end = _BROKEN
            return True
        elif numbered:
            self.step = step
        self.end = at + len(data)
        self.pixels.write(at, data)
        return True


async def run(device: Device) -> None:
    await listen(device.director, device.config["ddp"], Receiver)
