"""The drive that a colour gets on one kind of LED, and the light that the die model says it gives."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from firmware.color import cie, dies, notation
from firmware.color.mixer import Mixer
from firmware.text import jsontext
from tungsten import columns
from tungsten.color import chromaticity
from tungsten.color.chromaticity import Point
from tungsten.virtual.strip import Floats


def read_color(typed: str) -> Any:
    """A colour as in a scene, or in the forms that need no quotes in a shell: 255,136,0 or 0.31,0.33."""
    typed = typed.strip()
    value: Any = typed
    if typed[:1] in ("[", "{"):
        value = jsontext.parse(typed.encode(errors="replace"), "color")
    elif "," in typed:
        value = typed.split(",")
    elif re.fullmatch("[0-9a-fA-F]{6}", typed):
        value = "#" + typed
    if isinstance(value, list) and len(value) == 2:
        value = dict(zip("xy", value))
    return notation.read(value, "color")


def die_light(mixer: Mixer) -> Floats:
    """Each die's XYZ at full drive, a row each."""
    return np.array([dies.to_xyz(die) for die in mixer.dies])


@dataclass(frozen=True)
class Prediction:
    label: str
    color: Any
    drive: dict[str, int]
    wire: str
    reached: bool
    target: Point | None  # None for black, and for four numbers, which bypass the mixer
    shown: Point | None
    delta_uv: float | None
    mcd: float
    white_share: float
    milliamps: float | None  # None in a series string


def _aim(mixer: Mixer, target: tuple[float, ...]) -> Point | None:
    if len(target) == 1:
        return cie.kelvin_to_xy(target[0], mixer.duv)
    if len(target) == 2:
        return target[0], target[1]
    if len(target) == 4 or not any(target):
        return None
    drive = np.array(mixer.from_rgb) @ [cie.srgb_to_linear(value) for value in target]
    return chromaticity.xy_of(drive @ die_light(mixer)[:3])


def predict(part: dict[str, Any], output: dict[str, Any], color: Any) -> Prediction:
    """For one pixel at full brightness, rounded to the wire's 8 bits."""
    mixer = dies.mixer_for(part, output)
    target = notation.target(color)
    levels, reached = mixer.solve(target)
    drive = {die: round(level * 255) for die, level in zip("rgbw"[: len(mixer.dies)], levels)}
    light = die_light(mixer) * np.array(list(drive.values()))[:, None] / 255
    mcd = float(light[:, 1].sum())
    aim, shown = _aim(mixer, target), chromaticity.xy_of(light.sum(axis=0)) if mcd else None
    current = part["idle_milliamps"] + sum(part["milliamps"][die] * drive[die] / 255 for die in drive)

    label = [part["name"]]
    if "bin" in output:
        label.append(f"bin {output['bin']}")
    label += [f"{key} {output[key]}" for key in ("white_kelvin", "tint", "primaries") if key in output]
    if output.get("calibration"):
        label.append("calibrated")
    return Prediction(
        label=", ".join(label),
        color=color,
        drive=drive,
        wire=bytes(drive[die] for die in output.get("order", part["order"]).lower()).hex(),
        reached=reached,
        target=aim,
        shown=shown,
        delta_uv=chromaticity.distance(aim, shown) if aim and shown else None,
        mcd=mcd,
        white_share=float(light[3:, 1].sum()) / mcd if mcd else 0,
        milliamps=None if "series" in part else current,
    )


def title(mix: Prediction) -> str:
    color = "x {x:g}, y {y:g}".format(**mix.color) if isinstance(mix.color, dict) else mix.color
    return f"{color} on {mix.label}"


def report(mix: Prediction) -> str:
    drive = "  ".join(f"{die.upper()} {level}" for die, level in mix.drive.items())
    rows = [("Drive", drive), ("On the wire", mix.wire)]
    if mix.target:
        rows.append(("Target", chromaticity.describe(mix.target)))
    rows.append(("Predicted", chromaticity.describe(mix.shown) if mix.shown else "dark"))
    if mix.delta_uv is not None:
        cause = "" if mix.reached else ": the target is out of gamut, so this is the nearest reachable colour"
        rows.append(("Error", f"Δu'v' {mix.delta_uv:.4f}{cause}"))
    share = f", {mix.white_share:.0%} of it from W" if "w" in mix.drive else ""
    rows.append(("Light", f"{mix.mcd:.0f} mcd a pixel{share}"))
    if mix.milliamps is not None:
        rows.append(("Current", f"{mix.milliamps:.1f} mA a pixel"))
    return f"{title(mix)}\n{columns.facts(rows)}"
