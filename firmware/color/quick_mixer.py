"""`Mixer.solve` for the colours of a palette, in small integers.

A float takes heap, and a palette's worth of them brought on three collections.
"""

from micropython import const

from firmware.color.table import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.color.mixer import Mixer

# An sRGB value is counted in these parts.
_FINE = const(64)
_BITS = const(14)
_ONE = const(1 << _BITS)
# A level this far below zero is out of reach, and one this little above it is rounding error.
_NOISE = const(2)
_NO_LIMIT = const(1 << 29)
_SPACING = const(5 * _FINE)
# fmt: off
# The light of every fifth sRGB value, up to FULL. The last is repeated, as the end of its own step.
_LIGHT = (
    0, 50, 99, 156, 228, 317, 424, 549, 693, 857, 1041, 1247, 1475, 1725, 1999, 2297, 2618, 2965, 3337, 3735,
    4160, 4611, 5089, 5596, 6130, 6694, 7286, 7908, 8560, 9242, 9955, 10699, 11474, 12281, 13121, 13992, 14897,
    15835, 16807, 17812, 18852, 19927, 21036, 22180, 23360, 24576, 25828, 27116, 28441, 29804, 31203, 32640, 32640,
)
# fmt: on


def _light(value: int) -> int:
    step = value // _SPACING
    below = _LIGHT[step]
    return below + (_LIGHT[step + 1] - below) * (value % _SPACING) // _SPACING


class QuickMixer:
    def __init__(self, mixer: Mixer, level: float) -> None:
        scale = _ONE / max([abs(row[0]) + abs(row[1]) + abs(row[2]) for row in mixer.from_rgb])
        self._matrix = [round(value * scale) for row in mixer.from_rgb for value in row]
        self._shares = [round(share * _ONE) for share in mixer.white]
        self._mixer = mixer
        self._level = round(level * _ONE)

    def put_between(self, table: memoryview, entry: int, start: Any, end: Any, done: int, steps: int) -> bool:
        """Store the sRGB colour `done` of `steps` from `start` to `end`. False if the LED cannot reach it."""
        left = steps - done
        r = _light((start[0] * left + end[0] * done) * _FINE // steps)
        g = _light((start[1] * left + end[1] * done) * _FINE // steps)
        b = _light((start[2] * left + end[2] * done) * _FINE // steps)
        peak = max(r, g, b, 1)
        # At full size, so that a dark colour is mixed as finely as a bright one.
        r, g, b = r * FULL // peak, g * FULL // peak, b * FULL // peak
        matrix = self._matrix
        red = matrix[0] * r + matrix[1] * g + matrix[2] * b
        green = matrix[3] * r + matrix[4] * g + matrix[5] * b
        blue = matrix[6] * r + matrix[7] * g + matrix[8] * b
        return self._put(table, entry, red, green, blue, peak, r > 0 and g > 0 and b > 0)

    def light_of(self, drive: list[float]) -> list[int]:
        """The mix of R, G and B alone that has a drive's colour."""
        shares, white = self._mixer.white or (0, 0, 0), drive[3]
        red, green, blue = (
            drive[0] + white * shares[0],
            drive[1] + white * shares[1],
            drive[2] + white * shares[2],
        )
        scale = _ONE * FULL / (abs(red) + abs(green) + abs(blue))
        return [round(red * scale), round(green * scale), round(blue * scale)]

    def put_between_lights(
        self, table: memoryview, entry: int, start: Any, end: Any, done: int, steps: int
    ) -> bool:
        """As `put_between`, at full brightness, from one `light_of` to another."""
        red = start[0] + (end[0] - start[0]) // steps * done
        green = start[1] + (end[1] - start[1]) // steps * done
        blue = start[2] + (end[2] - start[2]) // steps * done
        return self._put(table, entry, red, green, blue, FULL, True)

    def _put(
        self, table: memoryview, entry: int, red: int, green: int, blue: int, peak: int, use_white: bool
    ) -> bool:
        white = 0
        if self._shares and use_white:
            in_red, in_green, in_blue = self._shares
            # A negative share sets no limit.
            white = min(
                red // in_red if in_red > 0 else _NO_LIMIT,
                green // in_green if in_green > 0 else _NO_LIMIT,
                blue // in_blue if in_blue > 0 else _NO_LIMIT,
            )
            if white < 0:
                white = 0
            red, green, blue = red - white * in_red, green - white * in_green, blue - white * in_blue
        red, green, blue = red >> _BITS, green >> _BITS, blue >> _BITS
        if red < -_NOISE or green < -_NOISE or blue < -_NOISE:
            return False

        strongest = max(red, green, blue, white, 1)
        peak = peak * self._level >> _BITS
        at = entry * 4
        table[at] = green * peak // strongest if green > _NOISE else 0
        table[at + 1] = red * peak // strongest if red > _NOISE else 0
        table[at + 2] = blue * peak // strongest if blue > _NOISE else 0
        table[at + 3] = white * peak // strongest
        return True
