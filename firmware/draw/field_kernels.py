"""The per-pixel loops for textures.

A texture is summed into two signed 16-bit fields, shade and level, and then painted. The
fields borrow each pixel's first two channels, so they take no memory of their own. A kernel
that adds to a field takes its number, 0 or 1, as `which`. `paint_kernels` explains the style.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr16, uint

_ONE = const(1 << 14)


@micropython.viper
def add_slope(field: ptr16, value: int, count: int, which: int, step: int):
    """Add a straight line to `count` pixels. `value` and `step` carry 10 extra bits."""
    field = ptr16(uint(field) + which * 2)
    while count:
        field[0] = (value >> 10) + field[0]
        value = step + value
        field = ptr16(uint(field) + 8)
        count -= 1


@micropython.viper
def add_wave(field: ptr16, hot: int, which: int, angle: int, step: int, amount: int):
    """Add to `hot` pixels a wave from 0 to `amount`. A turn of `angle` is 2**24."""
    field = ptr16(uint(field) + which * 2)
    count = hot
    while count:
        hot = angle >> 9 & 0x7FFF  # the way through the turn, and then a triangle's height t
        if hot & _ONE:
            hot = 0x8000 - hot
        # 3t² - 2t³ is within 1% of a cosine, and needs no table.
        field[0] = (((hot * hot >> 14) * (3 * _ONE - hot - hot) >> 14) * amount >> 14) + field[0]
        angle += step
        field = ptr16(uint(field) + 8)
        count -= 1


@micropython.viper
def add_noise(field: ptr16, hot: int, which: int, x: int, step: int, turns: int, amount: int, seed: int):
    """Add to `hot` pixels value noise from 0 to `amount`.

    A cell is 2**16 of `x`; cells and turns repeat after 1024.
    """
    field = ptr16(uint(field) + which * 2)
    count = hot
    this_row = (turns >> 14 & 1023) * 0x9E3779
    next_row = ((turns >> 14) + 1 & 1023) * 0x9E3779
    blend = turns & 0x3FFF
    blend = (blend * blend >> 14) * (3 * _ONE - blend - blend) >> 14
    # `x` is kept within its cell. Starting two cells back makes the loop find both edges of the first.
    cell = (x >> 16) - 1
    x = x & 0xFFFF | 2 << 16
    left = rise = 0
    while count:
        # The costly part runs once a cell, not once a pixel.
        while x >> 16:
            x -= 1 << 16
            cell += 1
            hot = ((cell & 1023) + seed) * 0x2C1B3C6D & 0x3FFFFFFF  # the cell's own random number
            hot = (hot >> 15 ^ hot) * 0x297A2D39
            before = (this_row ^ hot) * 0x2C1B3C6D >> 16 & 0x3FFF
            after = (next_row ^ hot) * 0x2C1B3C6D >> 16 & 0x3FFF
            left += rise
            rise = ((((after - before) * blend >> 14) + before) * amount >> 14) - left
        hot = x >> 6  # the way across the cell, which is eased as a wave is
        field[0] = (((1536 - hot) * hot * hot >> 17) * rise >> 12) + left + field[0]
        x += step
        field = ptr16(uint(field) + 8)
        count -= 1


@micropython.viper
def paint(pixel: ptr16, hot: int, palette: ptr16, wrap: int, dim: int):
    """Replace the fields of `hot` pixels by the palette's colour, dimmed by the level if `dim`."""
    count = hot
    while count:
        hot = pixel[0]  # the shade
        if hot >> 14:
            # Out of range. The top bit is the field's sign.
            if wrap:
                hot &= _ONE - 1
            else:
                hot = 0 if hot & 0x8000 else _ONE
        ink = ptr16(uint(palette) + (hot >> 3 & 0xFF8))
        if dim:
            hot = pixel[1]  # the level
            if hot >> 14:
                hot = 0 if hot & 0x8000 else _ONE
            hot = hot * hot >> 14  # and its light
            pixel[0] = ink[0] * hot >> 14
            pixel[1] = ink[1] * hot >> 14
            pixel[2] = ink[2] * hot >> 14
            pixel[3] = ink[3] * hot >> 14
        else:
            pixel[0] = ink[0]
            pixel[1] = ink[1]
            pixel[2] = ink[2]
            pixel[3] = ink[3]
        pixel = ptr16(uint(pixel) + 8)
        count -= 1
