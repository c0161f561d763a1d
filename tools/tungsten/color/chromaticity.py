"""What the host needs of the CIE diagrams, beyond `firmware.color.cie`."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from firmware.color import cie
from tungsten.virtual.strip import Floats

Point = tuple[float, float]

# The CIE gives no colour temperature to a light further than this from the locus.
_MAX_DUV = 0.05


def xy_of(xyz: ArrayLike) -> Point:
    big_x, big_y, big_z = np.asarray(xyz).tolist()
    total = big_x + big_y + big_z
    return big_x / total, big_y / total


def uv_of(xyz: Floats) -> Floats:
    """CIE 1976 u'v', for XYZ along the last axis."""
    return np.asarray(xyz[..., :2] * (4, 9) / (xyz @ (1, 15, 3))[..., None])


def distance(one: Sequence[float], other: Sequence[float]) -> float:
    """Δu'v' between two points given as x, y."""
    return math.dist(cie.xy_to_uv(*one), cie.xy_to_uv(*other))


@functools.cache
def _locus() -> tuple[Floats, Floats]:
    kelvins = np.geomspace(cie.MIN_KELVIN, cie.MAX_KELVIN, 10_000)
    return kelvins, np.array([cie.xy_to_uv(*cie.kelvin_to_xy(kelvin)) for kelvin in kelvins]) / (1, 1.5)


def kelvin_and_duv(point: Sequence[float]) -> tuple[int, float] | None:
    """The correlated colour temperature and the distance above the locus; None if it is not a white."""
    kelvins, locus = _locus()
    offsets = np.array(cie.xy_to_uv(*point)) / (1, 1.5) - locus
    distances = np.hypot(*offsets.T)
    at = int(distances.argmin())
    if distances[at] > _MAX_DUV or at in (0, len(kelvins) - 1):
        return None
    return round(kelvins[at]), math.copysign(distances[at], offsets[at, 1])


def describe(point: Sequence[float]) -> str:
    text = f"x {point[0]:.4f}, y {point[1]:.4f}"
    white = kelvin_and_duv(point)
    return f"{text} ({white[0]} K, Duv {round(white[1], 4) + 0:+.4f})" if white else text
