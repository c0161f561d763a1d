"""From streamed bytes to linear GRBW. `firmware.draw.paint_kernels` explains the style."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr8, ptr16, ptr32, uint

# Added to each of a mixer's numbers, because a 64-bit host does not sign-extend a word.
_BIAS = const(1 << 24)


@micropython.viper
def mix_rgb(source: ptr8, hot: int, pixel: ptr16, linear: ptr16, numbers: ptr32):
    """`Mixer.solve` for `hot` sRGB pixels. `firmware.net.streams.stream_tables` makes the tables.

    A colour out of reach loses its negative share, where `solve` would find the nearest in u'v'.
    """
    red_r = numbers[0] - _BIAS
    red_g = numbers[1] - _BIAS
    red_b = numbers[2] - _BIAS
    green_r = numbers[3] - _BIAS
    green_g = numbers[4] - _BIAS
    green_b = numbers[5] - _BIAS
    blue_r = numbers[6] - _BIAS
    blue_g = numbers[7] - _BIAS
    blue_b = numbers[8] - _BIAS
    red_in_white = numbers[9] - _BIAS
    green_in_white = numbers[10] - _BIAS
    blue_in_white = numbers[11] - _BIAS
    most_white = numbers[12] - _BIAS
    white_shift = numbers[13] - _BIAS
    count = hot
    while count:
        # The drive of each die, in 30 bits, and the largest input. `hot` is each input in turn.
        hot = source[0]
        hot = linear[hot]
        peak = hot
        red = red_r * hot
        green = green_r * hot
        blue = blue_r * hot
        hot = source[1]
        hot = linear[hot]
        if peak < hot:
            peak = hot
        red = red_g * hot + red
        green = green_g * hot + green
        blue = blue_g * hot + blue
        hot = source[2]
        hot = linear[hot]
        if peak < hot:
            peak = hot
        red = red_b * hot + red
        green = green_b * hot + green
        hot = blue_b * hot + blue  # blue's drive
        blue = hot
        if (red | hot | green) >> 31:
            hot = 0  # a zero that need not be loaded
            if red < hot:
                red = 0
            if green < hot:
                green = 0
            if blue < hot:
                blue = 0

        # Take out as much white as every die can spare. One with a negative share sets no limit.
        hot = 0  # the white
        if source[0] and source[1] and source[2]:
            hot = most_white
            if red_in_white * hot > red:
                hot = red // red_in_white
            if green_in_white * hot > green:
                hot = green // green_in_white
            if blue_in_white * hot > blue:
                hot = blue // blue_in_white
        white = hot >> white_shift
        hot = 0 - hot  # minus the white
        red = (red_in_white * hot + red) >> 14
        green = (green_in_white * hot + green) >> 14
        blue = (blue_in_white * hot + blue) >> 14

        # Scale the strongest die to the largest input. Rounding the factor up makes that exact.
        hot = white  # the strongest drive
        if red > hot:
            hot = red
        if green > hot:
            hot = green
        if blue > hot:
            hot = blue
        if hot:
            hot = (peak << 16) // hot + 1  # the factor
        pixel[0] = green * hot >> 16
        pixel[1] = red * hot >> 16
        pixel[2] = blue * hot >> 16
        pixel[3] = white * hot >> 16
        pixel = ptr16(uint(pixel) + 8)
        source = ptr8(uint(source) + 3)
        count -= 1


@micropython.viper
def copy_rgbw(source: ptr8, count: int, pixel: ptr16):
    """Take `count` RGBW pixels as the drive levels that they are."""
    while count:
        pixel[0] = source[1] << 7
        pixel[1] = source[0] << 7
        pixel[2] = source[2] << 7
        pixel[3] = source[3] << 7
        pixel = ptr16(uint(pixel) + 8)
        source = ptr8(uint(source) + 4)
        count -= 1
