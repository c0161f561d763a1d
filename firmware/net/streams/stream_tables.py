"""The tables that `stream_kernels.mix_rgb` works from."""

from array import array

from micropython import const

from firmware.color.cie import srgb_to_linear
from firmware.color.table import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.color.mixer import Mixer

# The kernel takes it off again.
_BIAS = const(1 << 24)


def tables(mixers: list[Mixer]) -> tuple[array[int], list[array[int]]]:
    """The light for each sRGB value, and each mixer's numbers."""
    linear = array("H", [round(srgb_to_linear(value) * FULL) for value in range(256)])
    return linear, [_numbers(mixer) for mixer in mixers]


def _numbers(mixer: Mixer) -> array[int]:
    """`from_rgb`, the white die's shares, the most W that any colour takes, and W's extra bits."""
    # The stronger the white die, the less of it a colour takes, and the finer that must be counted.
    extra = 0
    while max(mixer.white or [0]) > 1 << extra:
        extra += 1
    one = 1 << 14 - extra
    shares = [round(share * one) for share in mixer.white] or [0, 0, 0]
    reach = [sum(max(value, 0) for value in row) for row in mixer.from_rgb]
    white = min([most * one / share for most, share in zip(reach, shares) if share > 0] or [0])
    # The kernel needs every drive to fit 16 bits. A negative share adds to its die.
    largest = max([white] + [most - min(share, 0) * white / one for most, share in zip(reach, shares)])
    scale = (1 << 15) / largest
    values = [round(value * scale) for row in mixer.from_rgb for value in row]
    values += shares + [round(white * scale * FULL / one), extra]
    return array("i", [value + _BIAS for value in values])
