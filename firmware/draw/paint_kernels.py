"""The per-pixel loops that put colour on a canvas.

A pixel is four 16-bit channels, G, R, B and W, linear in light. A `ptr32` sees it as two
words, which halves the work of anything that only copies.

Viper gives registers to the first two arguments alone, and does no optimising. So, in all kernels:

- The first argument walks along the pixels, because `pixel[1]` is one instruction and
  `pixels[at + 1]` is five or more.
- The second is the loop's busiest number. Where no one number is busy enough, several take turns
  in it, and it is named `hot`: it arrives as the count of pixels, and a comment says what it holds
  from then on. docs/performance.md gives what that saves in each kernel.
- A loop tests a difference or a shift, which is shorter than a comparison.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr16, ptr32, uint

_FULL = const(255 << 7)
_ONE = const(1 << 14)
# For the two channels in a word: the lowest bit of each, and what takes each from full to 2**15 - 1.
_BOTH = const(0x10001)
_HEADROOM = const(127 * _BOTH)


@micropython.viper
def pick(table: ptr16, color: int, level: int, last: int):
    """Put `color` times `level` in the table's first entry, the ink. An unknown colour is black."""
    if level > _ONE:
        level = _ONE
    if level < 0 or color < 0 or color > last:
        level = 0
        color = 0
    # A colour is an entry and, in its low byte, the way to the next one.
    at = (color >> 8) << 2
    between = color & 255
    channel = 0
    while channel < 4:
        low = table[at + channel]
        value = low + ((table[at + channel + 4] - low) * between >> 8)
        table[channel] = value * level >> 14
        channel += 1


@micropython.viper
def fill(pixel: ptr32, count: int, first: int, ink: ptr32):
    """Set `count` pixels to the ink, from pixel `first`."""
    green_red = ink[0]
    blue_white = ink[1]
    pixel = ptr32(uint(pixel) + (first << 3))
    # Every frame starts with a fill, so it does four a turn.
    while count > 3:
        pixel[0] = green_red
        pixel[1] = blue_white
        pixel[2] = green_red
        pixel[3] = blue_white
        pixel[4] = green_red
        pixel[5] = blue_white
        pixel[6] = green_red
        pixel[7] = blue_white
        pixel = ptr32(uint(pixel) + 32)
        count -= 4
    while count > 0:
        pixel[0] = green_red
        pixel[1] = blue_white
        pixel = ptr32(uint(pixel) + 8)
        count -= 1


@micropython.viper
def ramp(pixel: ptr32, place: int, count: int, palette: ptr32, step: int):
    """Lay the palette along `count` pixels, from `place` in it. It repeats every 2**24."""
    while count:
        ink = ptr32(uint(palette) + (place >> 13 & 0x7F8))
        pixel[0] = ink[0]
        pixel[1] = ink[1]
        place = step + place
        pixel = ptr32(uint(pixel) + 8)
        count -= 1


@micropython.viper
def add_shape(pixel: ptr16, hot: int, ink: ptr16, left: int, rise: int, right: int, fall: int):
    """Add to `hot` pixels a shape that rises from `left`, and then falls to `right`, in 256ths of a pixel."""
    end = (right + 127) >> 8
    if end > hot:
        end = hot
    first = (left + 128) >> 8
    if first < 0:
        first = 0
    if first >= end:
        return
    # Reciprocals, so that the loop does not divide.
    per_rise = (1 << 29) // rise
    per_fall = (1 << 29) // fall
    # A long slope is squared, to look even. A short one stays straight, so that an edge
    # keeps its total light as it moves between pixels.
    long_rise = rise > 512
    long_fall = fall > 512
    pixel = ptr16(uint(pixel) + (first << 3))
    center = (first << 8) + 128
    end = (end << 8) + 128
    while center - end:
        hot = center - left  # the distance from an end, and then the pixel's weight
        if rise > hot:
            hot = per_rise * hot >> 15
            if long_rise:
                hot = hot * hot >> 14
        else:
            hot = right - center
            hot = per_fall * hot >> 15 if fall > hot else _ONE
            if long_fall:
                hot = hot * hot >> 14
        pixel[0] = (ink[0] * hot >> 14) + pixel[0]
        pixel[1] = (ink[1] * hot >> 14) + pixel[1]
        pixel[2] = (ink[2] * hot >> 14) + pixel[2]
        pixel[3] = (ink[3] * hot >> 14) + pixel[3]
        # One test for all four channels: adding the headroom carries into bit 15 of any past full.
        pairs = ptr32(pixel)
        if (pairs[0] + _HEADROOM | pairs[1] + _HEADROOM) >> 15 & _BOTH:
            hot = 4  # the channel
            while hot:
                hot -= 1
                if pixel[hot] > _FULL:
                    pixel[hot] = _FULL
        pixel = ptr16(uint(pixel) + 8)
        center += 256


@micropython.viper
def sparkle(
    pixel: ptr16, hot: int, inks: ptr16, spread: int, turns: int, density: int, level: int, seed: int
):
    """Let `hot` pixels each swell and fade on a beat of their own, in an ink chosen by `spread`."""
    end = seed + hot
    while end - seed:
        # Only the low 30 bits of a product are used: they agree on 32- and 64-bit machines.
        hot = seed * 0x2C1B3C6D & 0x3FFFFFFF  # the pixel's own random number
        hot = (hot >> 15 ^ hot) * 0x297A2D39 & 0x3FFFFFFF
        now = (hot >> 16) + turns
        hot = ((now >> 14 & 1023) * 0x9E3779 ^ hot) * 0x2C1B3C6D  # and its number for this beat
        if (hot >> 16 & 0x3FFF) < density:
            ink = ptr16(uint(inks) + ((hot >> 8 & spread) << 3))
            hot = now & 0x3FFF  # the way through the beat
            # Then its weight: up for a quarter of the beat, down for the rest.
            if hot >> 12:
                hot = (_ONE - hot) * 341 >> 8
            else:
                hot <<= 2
            hot = (hot * hot >> 14) * level >> 14
            pixel[0] = (ink[0] * hot >> 14) + pixel[0]
            pixel[1] = (ink[1] * hot >> 14) + pixel[1]
            pixel[2] = (ink[2] * hot >> 14) + pixel[2]
            pixel[3] = (ink[3] * hot >> 14) + pixel[3]
            # As in add_shape.
            pairs = ptr32(pixel)
            if (pairs[0] + _HEADROOM | pairs[1] + _HEADROOM) >> 15 & _BOTH:
                hot = 4  # the channel
                while hot:
                    hot -= 1
                    if pixel[hot] > _FULL:
                        pixel[hot] = _FULL
        pixel = ptr16(uint(pixel) + 8)
        seed += 1


@micropython.viper
def copy(pixel: ptr32, target: int, count: int, step: int):
    """Copy the first `count` pixels to `target`, which moves by `step`."""
    green_reds = ptr32(pixel)
    blue_whites = ptr32(uint(pixel) + 4)
    # From here on, both are in words.
    target *= 2
    step *= 2
    while count > 0:
        green_reds[target] = pixel[0]
        blue_whites[target] = pixel[1]
        pixel = ptr32(uint(pixel) + 8)
        target = step + target
        count -= 1


@micropython.viper
def scatter(key: int, seed: int) -> int:
    """A random fraction that depends only on `key` and `seed`."""
    mixed = (key + seed) * 0x2C1B3C6D & 0x3FFFFFFF
    mixed = (mixed ^ mixed >> 15) * 0x297A2D39 & 0x3FFFFFFF
    return ((mixed ^ mixed >> 15) * 0x2C1B3C6D & 0x3FFFFFFF) >> 16
