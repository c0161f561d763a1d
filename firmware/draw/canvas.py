"""What an effect draws on: one zone, black at the start of every frame."""

from micropython import const

from firmware.color.fractions import ONE
from firmware.draw import field_kernels, paint_kernels
from firmware.draw.clock import Clock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PIXEL = const(256)
SHADE = const(0)
LEVEL = const(1)

# A colour is an entry of the canvas's table, times 256. Entry 0 is the ink being drawn with.
BLACK = const(1 << 8)
SCENE_ENTRY = const(2)  # the colour parameters follow it
SCENE_COLOR = const(SCENE_ENTRY << 8)
PALETTE_ENTRY = const(10)

NO_INK = bytearray(8)


def clear(pixels: memoryview) -> None:
    paint_kernels.fill(pixels, len(pixels) // 4, 0, NO_INK)


class Canvas(Clock):
    """Positions are in 256ths of a pixel and levels are fractions of full light."""

    def __init__(self, pixels: memoryview, table: memoryview, params: dict[str, Any], seed: int) -> None:
        super().__init__(seed)
        self.pixels = pixels
        self.count = len(pixels) // 4
        self.length = self.count * PIXEL
        self.color = SCENE_COLOR
        self.params = params
        self.memo: Any = None
        self._table = table
        # The highest colour there is. The table has one spare entry after it.
        self._last = (len(table) // 4 - 2) << 8
        self._shades = table[PALETTE_ENTRY * 4 :]

    def at(self, fraction: int) -> int:
        """The position that is `fraction` of the way along the zone."""
        return fraction * self.count >> 6

    def shade(self, fraction: int) -> int:
        """The colour that is `fraction` of the way through the palette."""
        if self._last < PALETTE_ENTRY << 8:
            self._palette()
        return (PALETTE_ENTRY << 8) + (0 if fraction < 0 else ONE << 2 if fraction > ONE else fraction << 2)

    def fill(self, color: int, level: int = ONE) -> None:
        """Set every pixel."""
        paint_kernels.pick(self._table, color, level, self._last)
        paint_kernels.fill(self.pixels, self.count, 0, self._table)

    def pixel(self, index: int, color: int, level: int = ONE) -> None:
        """Set one whole pixel, counted from 0."""
        if not 0 <= index < self.count:
            raise IndexError("pixel %d is outside the zone, which has %d" % (index, self.count))
        paint_kernels.pick(self._table, color, level, self._last)
        paint_kernels.fill(self.pixels, 1, index, self._table)

    def ramp(self, start: int = 0, span: int = ONE) -> None:
        """Set every pixel from the palette, going through `span` of it from `start` and wrapping."""
        step = (span << 10) // self.count
        paint_kernels.ramp(self.pixels, (start & 0x3FFF) << 10, self.count, self._palette(), step)

    def bar(self, color: int, start: int, end: int, level: int = ONE) -> None:
        """Paint over everything from `start` to `end`; a pixel that is partly covered gets its share."""
        if start < 0:
            start = 0
        if end > self.length:
            end = self.length
        if start >= end:
            return
        paint_kernels.pick(self._table, color, level, self._last)
        first = start + 255 >> 8
        last = end >> 8
        if first > last:
            self._cover(last, end - start)
            return
        paint_kernels.fill(self.pixels, last - first, first, self._table)
        if start & 255:
            self._cover(first - 1, -start & 255)
        if end & 255:
            self._cover(last, end & 255)

    def glow(
        self, color: int, center: int, before: int = PIXEL, after: int = PIXEL, level: int = ONE
    ) -> None:
        """Add light that is brightest at `center` and gone `before` it and `after` it: a dot by default."""
        if before < PIXEL:
            before = PIXEL
        if after < PIXEL:
            after = PIXEL
        paint_kernels.pick(self._table, color, level, self._last)
        paint_kernels.add_shape(
            self.pixels, self.count, self._table, center - before, before, center + after, after
        )

    def sparkle(self, color: int | None, period: int, density: int, level: int = ONE) -> None:
        """Add twinkles of `period` ms on `density` of the pixels; None takes colours from the palette."""
        if color is None:
            inks, spread = self._palette(), 255
        else:
            inks, spread = self._table, 0
            paint_kernels.pick(inks, color, ONE, self._last)
        level = 0 if level < 0 else ONE if level > ONE else level
        seed = self.seed + period
        paint_kernels.sparkle(self.pixels, self.count, inks, spread, self.turns(period), density, level, seed)

    def repeat(self, count: int) -> None:
        """Repeat the first `count` pixels along the zone."""
        if 0 < count < self.count:
            paint_kernels.copy(self.pixels, count, self.count - count, 1)

    def mirror(self) -> None:
        """Reflect the first half of the zone onto the second."""
        paint_kernels.copy(self.pixels, self.count - 1, self.count // 2, -1)

    def slope(self, field: int, start: int, end: int) -> None:
        """Add to a field a straight line from `start` on the first pixel to `end` on the last."""
        step = ((end - start) << 10) // (self.count - 1 or 1)
        field_kernels.add_slope(self.pixels, start << 10, self.count, field & 1, step)

    def waves(self, field: int, amount: int, size: int, phase: int) -> None:
        """Add to a field waves from 0 to `amount`, `size` long, moving forward as `phase` grows."""
        step = (1 << 29) // (size >> 3) if size > PIXEL else 1 << 24
        field_kernels.add_wave(self.pixels, self.count, field & 1, -(phase & 0x3FFF) << 10, step, amount)

    def noise(self, field: int, amount: int, size: int, period: int, flow: int = 0) -> None:
        """Add to a field clouds from 0 to `amount`, `size` across, that change every `period` ms.

        They also travel their own size in `flow` ms: forward, or backward if it is negative.
        """
        x = -self.turns(flow) if flow > 0 else self.turns(-flow) if flow else 0
        field_kernels.add_noise(
            self.pixels,
            self.count,
            field & 1,
            x << 2,
            (1 << 24) // size if size > PIXEL else 1 << 16,
            self.turns(period),
            amount,
            self.seed + period * 31,
        )

    def paint(self, wrap: bool = False, dim: bool = False) -> None:
        """Turn the fields into light: SHADE picks from the palette and, with `dim`, LEVEL dims it."""
        field_kernels.paint(self.pixels, self.count, self._palette(), wrap, dim)

    def _cover(self, index: int, share: int) -> None:
        pixels, ink = self.pixels, self._table
        at = index << 2
        pixels[at] += (ink[0] - pixels[at]) * share >> 8
        pixels[at + 1] += (ink[1] - pixels[at + 1]) * share >> 8
        pixels[at + 2] += (ink[2] - pixels[at + 2]) * share >> 8
        pixels[at + 3] += (ink[3] - pixels[at + 3]) * share >> 8

    def _palette(self) -> memoryview:
        if self._last < PALETTE_ENTRY << 8:
            raise ValueError("this effect draws from a palette, so it must set PALETTE")
        return self._shades
