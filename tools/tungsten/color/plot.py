"""The picture that `tungsten mix --plot` draws."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from firmware.color import cie, dies, notation
from firmware.color.mixer import Mixer
from tungsten.color.bins import bins_of
from tungsten.color.prediction import Prediction, die_light, title
from tungsten.errors import UserError
from tungsten.virtual.strip import XYZ_TO_SRGB

# The CIE 1931 2° observer's x, y by wavelength in nm.
# fmt: off
SPECTRUM = {
    400: (0.1733, 0.0048), 440: (0.1644, 0.0109), 450: (0.1566, 0.0177), 460: (0.1440, 0.0297),
    465: (0.1355, 0.0399), 470: (0.1241, 0.0578), 475: (0.1096, 0.0868), 480: (0.0913, 0.1327),
    485: (0.0687, 0.2007), 490: (0.0454, 0.2950), 495: (0.0235, 0.4127), 500: (0.0082, 0.5384),
    505: (0.0039, 0.6548), 510: (0.0139, 0.7502), 515: (0.0389, 0.8120), 520: (0.0743, 0.8338),
    525: (0.1142, 0.8262), 530: (0.1547, 0.8059), 540: (0.2296, 0.7543), 550: (0.3016, 0.6923),
    560: (0.3731, 0.6245), 580: (0.5125, 0.4866), 600: (0.6270, 0.3725), 620: (0.6915, 0.3083),
    700: (0.7347, 0.2653),
}
# fmt: on

FORMATS = (".png", ".svg", ".pdf", ".jpg")
_INKS = {"r": "#d62728", "g": "#2a9d3a", "b": "#1f5fd6", "w": "#b8860b"}
_MARKED_KELVIN = (1700, 2000, 2700, 3000, 4000, 5000, 6500, 10000)


def save_plot(path: Path, part: dict[str, Any], output: dict[str, Any], mix: Prediction) -> None:
    if path.suffix.lower() not in FORMATS:
        raise UserError(f"--plot: {path.name} must end in one of {', '.join(FORMATS)}")
    draw(part, output, mix).savefig(path, dpi=100)


def draw(part: dict[str, Any], output: dict[str, Any], mix: Prediction) -> Figure:
    mixer = dies.mixer_for(part, output)
    figure = Figure(figsize=(13, 7.6), layout="constrained")
    figure.suptitle(title(mix), fontsize=14, parse_math=False)
    axes = figure.subplot_mosaic(
        [["whole", "near"], ["whole", "drive"], ["whole", "light"]], height_ratios=(5, 3, 2)
    )
    _horseshoe(axes["whole"])
    for name in ("whole", "near"):
        _diagram(axes[name], part, output, mixer, mix)
    axes["whole"].set(xlim=(-0.04, 0.78), ylim=(-0.02, 0.88), title="CIE 1931")
    axes["whole"].legend(loc="upper right", frameon=False)
    _close_up(axes["near"], part, mixer, mix)
    _against_kelvin(axes["drive"], axes["light"], mixer, notation.target(mix.color))
    return figure


def _horseshoe(axes: Axes) -> None:
    x, y = np.meshgrid(np.linspace(0, 0.75, 240), np.linspace(0, 0.85, 240))
    linear = np.clip(np.stack([x, y, 1 - x - y], axis=-1) @ XYZ_TO_SRGB.T, 0, None)
    pale = 0.35 + 0.65 * (linear / linear.max(axis=-1, keepdims=True)) ** (1 / 2.2)
    outline = axes.add_patch(Polygon(list(SPECTRUM.values()), fill=False, edgecolor="0.4"))
    axes.imshow(pale, extent=(0, 0.75, 0, 0.85), origin="lower").set_clip_path(outline)
    for nm in (460, 480, 500, 520, 540, 560, 580, 600, 620):
        outward = (np.array(SPECTRUM[nm]) - 1 / 3) * (1.6 if nm > 520 else 1, 1) + (0, 0.25 * (nm > 520))
        offset = tuple(13 * outward / np.hypot(*outward))
        axes.annotate(
            str(nm), SPECTRUM[nm], offset, textcoords="offset points", ha="center", va="center", size=8
        )


def _diagram(axes: Axes, part: dict[str, Any], output: dict[str, Any], mixer: Mixer, mix: Prediction) -> None:
    locus = [cie.kelvin_to_xy(kelvin) for kelvin in np.geomspace(cie.MIN_KELVIN, cie.MAX_KELVIN, 200)]
    axes.plot(*zip(*locus), color="black", linewidth=1, label="Planckian locus")
    points = [die[:2] for die in mixer.dies]
    axes.plot(*zip(*points[:3], points[0]), "o-", color="0.25", linewidth=1, markersize=4, label="Gamut")
    for at, each in enumerate(bins_of(part["white"]) if "white" in part else ()):
        face = "#ffd98a" if each.name == output.get("bin") else "none"
        label = None if at else "Bins"
        axes.add_patch(
            Polygon(each.corners, facecolor=face, edgecolor=_INKS["w"], linewidth=0.8, label=label)
        )
    for white in points[3:]:
        axes.plot(*white, "D", color=_INKS["w"], markersize=4, label="White die")
    if mix.target:
        axes.plot(*mix.target, "+", color="black", markersize=14, label="Target")
    if mix.shown:
        axes.plot(*mix.shown, "o", color="#c2185b", fillstyle="none", markersize=8, label="Predicted")
    axes.set(xlabel="x", ylabel="y")


def _close_up(axes: Axes, part: dict[str, Any], mixer: Mixer, mix: Prediction) -> None:
    """Frames the white die and its bins, with the target if that is near; without a white, the target."""
    bins = bins_of(part["white"]) if "white" in part else []
    points = [corner for each in bins for corner in each.corners] + [die[:2] for die in mixer.dies[3:]]
    for point in (mix.target, mix.shown):
        if point and (not bins or np.hypot(*np.subtract(point, points[0])) < 0.08):
            points.append(point)
    spread = np.array(points or [dies.D65])
    middle = (spread.min(axis=0) + spread.max(axis=0)) / 2
    half = np.array([2, 1]) * max(*(np.ptp(spread, axis=0) / (3.4, 1.7)), 0.015)
    low, high = middle - half, middle + half
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", title="Close-up")
    for each in bins:
        axes.annotate(each.name, each.center, (0, 5), textcoords="offset points", ha="center", size=8)
    for kelvin in _MARKED_KELVIN:
        line = np.array([cie.kelvin_to_xy(kelvin, duv) for duv in np.linspace(-0.02, 0.02, 80)])
        axes.plot(*line.T, color="0.75", linewidth=0.6, zorder=0)
        for lowest in line[(np.abs(line - middle) < 0.92 * half).all(axis=1)][:1]:
            axes.annotate(f" {kelvin} K", lowest, va="center", size=8, color="0.4", clip_on=True)


def _against_kelvin(drive_axes: Axes, light_axes: Axes, mixer: Mixer, target: tuple[float, ...]) -> None:
    marked = target if len(target) == 1 else ()
    low, high = min((1700, *marked)), max((10000, *marked))
    kelvins = np.geomspace(low, high, 400)
    drives = np.array([mixer.mix((kelvin,))[: len(mixer.dies)] for kelvin in kelvins])
    for die, levels in zip("rgbw", drives.T):
        drive_axes.plot(kelvins, levels * 255, color=_INKS[die], label=die.upper())
    drive_axes.set(ylabel="Drive", yticks=(0, 64, 128, 192, 255))
    drive_axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, borderaxespad=0)
    light_axes.plot(kelvins, drives @ die_light(mixer)[:, 1], color="black")
    light_axes.set(xlabel="Kelvin", ylabel="mcd a pixel", ylim=(0, 1.1 * light_axes.get_ylim()[1]))
    for axes in (drive_axes, light_axes):
        axes.set(xscale="log", xlim=(low, high))
        axes.set_xticks(_MARKED_KELVIN, map(str, _MARKED_KELVIN), size=8)
        axes.minorticks_off()
        axes.grid(color="0.9")
        for kelvin in marked:
            axes.axvline(kelvin, color="#c2185b", linestyle=":")
