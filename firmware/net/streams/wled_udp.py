"""Live pixels in WLED's UDP formats. Each packet begins with its format and a time-out in seconds."""

from micropython import const

from firmware.chip.wire import keep_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.net.streams.pixels import Pixels

# What WLED's lights broadcast to each other. It holds no pixels.
_SYNC = const(0)
_WARLS = const(1)
_DRGBW = const(3)
_DNRGB = const(4)
_DNRGBW = const(5)
_NO_TIMEOUT = const(255)

_HEADER_BYTES = const(2)
_NUMBERED_HEADER_BYTES = const(4)
# Nothing marks a frame's last packet. One that stops short of the strip's end waits this long for more.
_MORE_MAY_COME_MS = const(30)


class Receiver:
    def __init__(self, pixels: Pixels) -> None:
        self.pixels = pixels
        self._unshown_end = 0

    def read(self, packet: bytes) -> None:
        pixels = self.pixels
        if len(packet) < _HEADER_BYTES or packet[0] == _SYNC:
            return
        kind, seconds = packet[0], packet[1]
        channels = 4 if kind in (_DRGBW, _DNRGBW) else 3
        start = _NUMBERED_HEADER_BYTES if kind >= _DNRGB else _HEADER_BYTES
        first = int.from_bytes(packet[_HEADER_BYTES:start], "big")
        if kind > _DNRGBW:
            pixels.drop("wled: dropping UDP packets of format %d; send DRGB, DNRGB or WARLS", kind)
        elif not seconds:
            if pixels.source is self:
                pixels.leave()
        elif first >= pixels.count:
            pixels.drop("wled: dropping UDP packets that start at pixel %d, past the last", first)
        elif pixels.claim(self, channels, None if seconds == _NO_TIMEOUT else seconds * 1000):
            if kind == _WARLS:
                self._set_each(packet)
            else:
                size = max(len(packet) - start, 0) // channels * channels
                self._add(first * channels, memoryview(packet)[start : start + size], kind >= _DNRGB)

    def _set_each(self, packet: bytes) -> None:
        """A pixel's number comes before each colour."""
        pixels = self.pixels
        frame = pixels.frame()
        for at in range(_HEADER_BYTES, len(packet) - 3, 4):
            keep_up()
            if packet[at] < pixels.count:
                to = 3 * packet[at]
                frame[to], frame[to + 1], frame[to + 2] = packet[at + 1], packet[at + 2], packet[at + 3]
        pixels.show()

    def _add(self, at: int, data: memoryview, is_a_piece: bool) -> None:
        pixels = self.pixels
        if at < self._unshown_end and pixels.show_at is not None:
            pixels.show()  # the next frame has begun
        pixels.write(at, data)
        end = at + len(data)
        self._unshown_end = end if is_a_piece and end < pixels.count * pixels.channels else 0
        pixels.show(_MORE_MAY_COME_MS if self._unshown_end else 0)
