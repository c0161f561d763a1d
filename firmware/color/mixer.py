"""Finds the drive levels that give a colour, with as much of the light from W as possible.

Light adds linearly, so any colour is one mix of R, G and B, and so is the white die. The
mixer takes as many "white dies' worth" out of the target's mix as it holds.
"""

from firmware.color.cie import kelvin_to_xy, srgb_to_linear
from firmware.color.gamut import nearest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Matrix = Sequence[Sequence[float]]

# Below this share of the strongest channel, a level is single-precision rounding error.
_NOISE = 0.0001
_NO_LIMIT = 1e30


def transform(matrix: Matrix, vector: Sequence[float]) -> list[float]:
    return [row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2] for row in matrix]


class Mixer:
    """For one kind of LED. `firmware.color.dies.make_mixer` builds it."""

    def __init__(
        self, dies: Matrix, from_xyz: Matrix, from_rgb: Matrix, white: list[float], duv: float
    ) -> None:
        self.dies = dies  # (x, y, mcd) for R, G, B and any W
        self.from_xyz = from_xyz  # to the drive of R, G and B
        self.from_rgb = from_rgb  # likewise, from linear RGB
        self.white = white  # the drive of R, G and B that matches W at full; empty without W
        self.duv = duv

    def mix(self, target: Sequence[float]) -> list[float]:
        """R, G, B and W from 0 to 1, for a target as `notation.target` gives it."""
        return self.solve(target)[0]

    def solve(self, target: Sequence[float]) -> tuple[list[float], bool]:
        """The drive, and whether it reaches the target or only the nearest colour to it."""
        if len(target) == 4:
            drive = [level / 255 for level in target]
            if not self.white:
                drive[3] = 0
            return drive, True
        peak = 1.0
        use_white = True
        if len(target) == 3:
            linear = srgb_to_linear(target[0]), srgb_to_linear(target[1]), srgb_to_linear(target[2])
            peak = max(linear)
            if not peak:
                return [0.0] * 4, True
            use_white = min(linear) > 0
            rgb = transform(self.from_rgb, linear)
        else:
            x, y = target if len(target) == 2 else kelvin_to_xy(target[0], self.duv)
            rgb = transform(self.from_xyz, (x, y, 1 - x - y))

        drive = self._with_white(rgb) if self.white and use_white else rgb + [0.0]
        reached = min(drive) >= -_NOISE * max(drive)
        if not reached:
            # A white die inside the RGB triangle reaches no further than they do.
            drive = nearest(self.dies, rgb, use_white and min(self.white or [0]) < 0)
        return _scaled(drive, peak), reached

    def _with_white(self, rgb: list[float]) -> list[float]:
        shares = self.white
        most = _NO_LIMIT
        for die in range(3):
            # A white die just outside the RGB triangle has a negative share, which sets no limit.
            if shares[die] > 0:
                most = min(most, rgb[die] / shares[die])
        white = max(0, most)
        return [rgb[0] - white * shares[0], rgb[1] - white * shares[1], rgb[2] - white * shares[2], white]


def _scaled(drive: list[float], peak: float) -> list[float]:
    """In place, so that the strongest level is `peak`."""
    strongest = max(drive)
    noise = _NOISE * strongest
    for die in range(4):
        drive[die] = peak * drive[die] / strongest if drive[die] > noise else 0.0
    return drive
