"""What colour a drive gives, by colour-science and the stated die model. It uses none of the mixer's code."""

import functools
import warnings

import numpy as np
from scipy.optimize import brentq

from firmware.led import parts
from firmware.store import files

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import colour

OBSERVER = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
WIDTHS_NM = {"r": 20, "g": 33, "b": 25}


@functools.cache
def die_xy(die, dominant_nm):
    """Ohno's spectrum, with the peak that puts it on the line from illuminant E to the wavelength."""

    def xy(peak):
        bell = np.exp(-(((OBSERVER.wavelengths - peak) / WIDTHS_NM[die]) ** 2))
        return colour.XYZ_to_xy((bell + 2 * bell**5) / 3 @ OBSERVER.values)

    line = colour.XYZ_to_xy(OBSERVER[dominant_nm]) - 1 / 3
    return xy(
        brentq(lambda peak: np.linalg.det([line, xy(peak) - 1 / 3]), dominant_nm - 20, dominant_nm + 30)
    )


def nominal_dies(name, bin=None):
    """Rows of x, y, mcd."""
    part = parts.find(name, "part")
    rows = [[*die_xy(die, np.mean(part["nm"][die])), np.mean(part["mcd"][die])] for die in "rgb"]
    if "white" in part:
        bins = files.table("color/data/bins.json")[part["white"]]
        centers = [np.mean(bins[one]["corners"], axis=0) for one in ([bin] if bin else bins)]
        rows.append([*np.mean(centers, axis=0), np.mean(part["mcd"]["w"])])
    return np.array(rows)


def light(dies, drive):
    """XYZ, for a drive of R, G, B and any W, or rows of them."""
    return np.asarray(drive, float)[..., : len(dies)] @ colour.xyY_to_XYZ(dies)


def xy(dies, drive):
    return colour.XYZ_to_xy(light(dies, drive))


@functools.cache
def black_body(kelvin):
    """By Planck's law, not by a fit."""
    return colour.UCS_uv_to_xy(colour.temperature.CCT_to_uv_Planck1900(kelvin, OBSERVER))


def distance(one, other):
    """Δu'v' between chromaticities."""
    return np.linalg.norm(colour.xy_to_Luv_uv(one) - colour.xy_to_Luv_uv(other), axis=-1)


def kelvin_and_duv(point):
    return colour.temperature.uv_to_CCT_Ohno2013(colour.xy_to_UCS_uv(point))


def pixels(wire, channels):
    """Rows of R, G, B and any W, from GRB(W) bytes."""
    return np.frombuffer(wire, np.uint8).reshape(-1, channels)[:, [1, 0, 2, 3][:channels]].astype(int)
