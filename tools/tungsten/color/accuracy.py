"""How far whites miss their target under the die model: the table in docs/color.md."""

import random
from typing import Any

import numpy as np

from firmware.color import cie, dies
from firmware.led import parts
from tungsten.color.bins import Bin, bins_of
from tungsten.color.chromaticity import uv_of
from tungsten.virtual.strip import XYZ_TO_SRGB, Floats

Dies = list[tuple[float, float, float]]

KELVINS = range(2000, 10001, 250)
DRAWS = 100
PIXELS = 60
_TARGETS = np.array([dies.to_xyz((*cie.kelvin_to_xy(kelvin), 1)) for kelvin in KELVINS])


def _mixed(believed: Dies) -> Floats:
    mixer = dies.make_mixer(believed)
    return np.asarray(np.array([mixer.mix((kelvin,)) for kelvin in KELVINS]) * 255)


def usual_drive() -> Floats:
    """Kelvin to 8-bit sRGB, gamma 2.2, and then W = min(R, G, B) taken out of the three."""
    linear = np.clip(_TARGETS @ XYZ_TO_SRGB.T, 0, None)
    linear /= linear.max(axis=1, keepdims=True)
    srgb = np.rint(255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055))
    rgb = np.rint(255 * (srgb / 255) ** 2.2)
    white = rgb.min(axis=1, keepdims=True)
    return np.hstack([rgb - white, white])


def misses(real: Dies, drive: Floats) -> Floats:
    """Δu'v' at each of KELVINS."""
    light = drive @ np.array([dies.to_xyz(die) for die in real])
    return np.asarray(np.linalg.norm(uv_of(light) - uv_of(_TARGETS), axis=1))


def draw_dies(part: dict[str, Any], white_bin: Bin, dice: random.Random) -> Dies:
    """An LED from anywhere in the sheet's ranges, and its white from anywhere in its bin."""
    points = [dies.wavelength_to_xy(die, dice.uniform(*part["nm"][die])) for die in "rgb"]
    along, across = dice.random(), dice.random()
    weights = (1 - along) * (1 - across), along * (1 - across), along * across, (1 - along) * across
    x, y = np.dot(weights, white_bin.corners).tolist()
    return [(*point, dice.uniform(*part["mcd"][die])) for die, point in zip("rgbw", [*points, (x, y)])]


def survey(draws: int = DRAWS, seed: int = 0) -> list[dict[str, Any]]:
    """The median, 95th percentile and worst Δu'v' of each method, on nominal LEDs and on drawn ones."""
    dice, usual = random.Random(seed), usual_drive()
    found: dict[tuple[str, str], list[Floats]] = {}
    for white_bin in bins_of():
        part = parts.find(f"SK6812MINIRGBW-{white_bin.white}", "part")
        nominal = dies.dies_of(part, {"bin": white_bin.name})
        mixed = np.rint(_mixed(nominal))
        cases = [("Nominal", "Tungsten", nominal, mixed), ("Nominal", "W = min(R, G, B)", nominal, usual)]
        for _ in range(draws):
            real = draw_dies(part, white_bin, dice)
            exact = _mixed(real)
            methods = {"Tungsten": mixed, "W = min(R, G, B)": usual, "Tungsten, calibrated": np.rint(exact)}
            # Dither keeps the sum of a strip's bytes exact to one step.
            methods[f"The same, {PIXELS} pixels"] = np.rint(exact * PIXELS)
            cases += [("Over the tolerances", method, real, drive) for method, drive in methods.items()]
        for leds, method, real, drive in cases:
            found.setdefault((leds, method), []).append(misses(real, drive))
    return [
        {"leds": leds, "method": method}
        | dict(zip(("median", "p95", "worst"), np.percentile(errors, (50, 95, 100)).tolist()))
        for (leds, method), errors in found.items()
    ]


def markdown(rows: list[dict[str, Any]]) -> str:
    head = f"| {'LEDs':<19} | {'Method':<20} | Median | 95%    | Worst  |"
    rule = "".join(mark if mark == "|" else "-" for mark in head)
    line = "| {leds:<19} | {method:<20} | {median:.4f} | {p95:.4f} | {worst:.4f} |"
    return "\n".join([head, rule, *(line.format(**row) for row in rows)])
