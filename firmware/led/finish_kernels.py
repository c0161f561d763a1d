"""The finishing pass: from linear GRBW to the bytes on the wire.

These run on every pixel of every frame. `firmware.draw.paint_kernels` explains their style.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr8, ptr16, uint

_FRACTION = const((1 << 23) - 1)


@micropython.viper
def load(pixel: ptr16, hot: int, weights: ptr16) -> int:
    """The microamps that `hot` pixels would draw at full gain, rounded up. `weights` are for one wire step."""
    count = hot
    start = uint(pixel)
    microamps = 0
    channel = 0
    while channel < 4:
        # One channel at a time, so that its sum stays in the register, and eight pixels a turn.
        pixel = ptr16(start + channel * 2)
        hot = 127  # the channel's sum, which starts here so as to round up
        left = count >> 3
        while left:
            hot = pixel[0] + hot
            hot = pixel[4] + hot
            hot = pixel[8] + hot
            hot = pixel[12] + hot
            hot = pixel[16] + hot
            hot = pixel[20] + hot
            hot = pixel[24] + hot
            hot = pixel[28] + hot
            pixel = ptr16(uint(pixel) + 64)
            left -= 1
        left = count & 7
        while left:
            left -= 1
            hot = pixel[left << 2] + hot
        microamps += (hot >> 7) * weights[channel]
        channel += 1
    return microamps


@micropython.viper
def finish(
    pixel: ptr16, to: int, count: int, wire: ptr8, slots: ptr8, step: int, gain: int, carry: int, dither: int
):
    """Dim `count` pixels by `gain`, out of 2**16, and write them in wire order from `to`, moving by `step`.

    A channel times the gain is a byte with 23 bits of fraction, which just fills a signed
    word. To dither, the fraction is carried into the next pixel, so a strip's total is exact
    to one step and a dark pixel stays dark. Otherwise every pixel starts from `carry`.
    """
    end = count * step + to
    # With a pointer for each channel's slot, the wire order costs nothing in the loop.
    greens = ptr8(uint(wire) + slots[0])
    reds = ptr8(uint(wire) + slots[1])
    blues = ptr8(uint(wire) + slots[2])
    whites = ptr8(uint(wire) + slots[3])
    rounding = dither == 0
    green = red = blue = white = carry
    while end - to:
        # White goes first: on an RGB part it shares a slot, and is overwritten.
        white = pixel[3] * gain + (white & _FRACTION)
        whites[to] = white >> 23
        green = pixel[0] * gain + (green & _FRACTION)
        greens[to] = green >> 23
        red = pixel[1] * gain + (red & _FRACTION)
        reds[to] = red >> 23
        blue = pixel[2] * gain + (blue & _FRACTION)
        blues[to] = blue >> 23
        if rounding:
            green = red = blue = white = carry
        pixel = ptr16(uint(pixel) + 8)
        to = step + to


@micropython.viper
def channel_sum(wire: ptr8, at: int, end: int, step: int) -> int:
    """The sum of every `step`th byte."""
    total = 0
    while at < end:
        total += wire[at]
        at += step
    return total
