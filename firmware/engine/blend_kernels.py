"""The per-pixel loops that combine pictures. `firmware.draw.paint_kernels` explains their style."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr16, ptr32, uint

_FULL = const(255 << 7)


@micropython.viper
def crossfade(new: ptr16, share: int, count: int, old: ptr16):
    """Move `count` pixels of `new` back toward `old` by `share`, out of 2**14."""
    # Counted from `new`, which is in a register, so that `old` is read only once.
    while count:
        new[0] = ((old[0] - new[0]) * share >> 14) + new[0]
        new[1] = ((old[1] - new[1]) * share >> 14) + new[1]
        new[2] = ((old[2] - new[2]) * share >> 14) + new[2]
        new[3] = ((old[3] - new[3]) * share >> 14) + new[3]
        new = ptr16(uint(new) + 8)
        old = ptr16(uint(old) + 8)
        count -= 1


@micropython.viper
def stack(under: ptr16, hot: int, layer: ptr16, blend: int):
    """Put `hot` pixels of a layer on what is under it. `blend` is 0 to add, 1 to lighten or 2 for alpha."""
    count = hot
    lighten = blend == 1
    alpha = blend == 2
    while count:
        # Black changes nothing in any blend, and most of a layer is often black.
        pairs = ptr32(layer)
        if pairs[0] | pairs[1]:
            if alpha:
                # A pixel covers as much as its strongest channel is lit.
                hot = layer[0]  # the strongest channel
                if layer[1] > hot:
                    hot = layer[1]
                if layer[2] > hot:
                    hot = layer[2]
                if layer[3] > hot:
                    hot = layer[3]
                hot = 0 if hot >= _FULL else (_FULL - hot) * 257 + 128 >> 9  # what still shows
                under[0] = under[0] * hot >> 14
                under[1] = under[1] * hot >> 14
                under[2] = under[2] * hot >> 14
                under[3] = under[3] * hot >> 14
            hot = 4  # the channel
            while hot:
                hot -= 1
                if lighten:
                    if layer[hot] > under[hot]:
                        under[hot] = layer[hot]
                else:
                    value = layer[hot] + under[hot]
                    under[hot] = _FULL if value > _FULL else value
        under = ptr16(uint(under) + 8)
        layer = ptr16(uint(layer) + 8)
        count -= 1


@micropython.viper
def reverse(pixels: ptr32, last: int):
    """Turn the pixels up to and including `last` end for end."""
    last += last  # in words
    first = 0
    while first < last:
        word = pixels[first]
        pixels[first] = pixels[last]
        pixels[last] = word
        word = pixels[first + 1]
        pixels[first + 1] = pixels[last + 1]
        pixels[last + 1] = word
        first += 2
        last -= 2
