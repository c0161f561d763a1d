"""From a part's datasheet and an output's calibration to its mixer."""

from firmware.color.cie import kelvin_to_xy
from firmware.color.mixer import Mixer, transform
from firmware.store import files
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from firmware.color.mixer import Matrix

D65 = (0.3127, 0.3290)
SRGB = ((0.64, 0.33, 1.0), (0.30, 0.60, 1.0), (0.15, 0.06, 1.0))

# How far a white may lie outside the RGB triangle, as a share of its XYZ. Amber bins do, slightly.
_OUTSIDE = 0.03
# Light that is more than this share of one die's is that die's colour, not a white.
_ONE_DIE = 0.85


def middle(span: Sequence[float]) -> float:
    return (span[0] + span[-1]) / 2


def center(corners: Matrix) -> tuple[float, float]:
    return sum(x for x, _ in corners) / len(corners), sum(y for _, y in corners) / len(corners)


def wavelength_to_xy(channel: str, nm: float) -> tuple[float, float]:
    """The colour of a die with this dominant wavelength and Ohno's model spectrum (docs/color.md)."""
    table = files.table("color/data/wavelengths.json")[channel]
    steps = (nm - table["from_nm"]) / table["step_nm"]
    at = min(max(int(steps), 0), len(table["xy"]) - 2)
    (x, y), (next_x, next_y) = table["xy"][at : at + 2]
    return x + (next_x - x) * (steps - at), y + (next_y - y) * (steps - at)


def dies_of(part: dict[str, Any], output: dict[str, Any]) -> list[tuple[float, float, float]]:
    """(x, y, mcd) for R, G, B and any W: as measured where the output says so, or else nominal."""
    dies = []
    for channel in "rgbw"[: len(part["order"])]:
        if channel != "w":
            x, y = wavelength_to_xy(channel, middle(part["nm"][channel]))
        elif "white_kelvin" in output or "white" not in part:
            x, y = kelvin_to_xy(output.get("white_kelvin") or part["white_kelvin"])
        else:
            bins = files.table("color/data/bins.json")[part["white"]]
            names = [output["bin"]] if "bin" in output else bins
            x, y = center([corner for name in names for corner in bins[name]["corners"]])
        measured = output.get("calibration", {}).get(channel, {})
        dies.append(
            (measured.get("x", x), measured.get("y", y), measured.get("mcd", middle(part["mcd"][channel])))
        )
    return dies


def _color_name(x: float, y: float) -> str:
    if x < 0.22 and y < 0.25:
        return "blue"
    if x > 0.55 and y < 0.42:
        return "red"
    if x < 0.4 and y > 0.5:
        return "green"
    return "white or a mix"


def check_dies(dies: Matrix, field: str) -> None:
    """Refuse readings that no RGB(W) LED could give."""
    for at, name in enumerate(("red", "green", "blue")):
        x, y, _ = dies[at]
        seen = _color_name(x, y)
        if seen != name:
            cause = "x %.4f, y %.4f is %s, not %s: are the dies swapped, or is the output's order wrong?"
            raise invalid("%s.%s" % (field, name[0]), cause % (x, y, seen, name))
    for x, y, _ in dies[3:]:
        shares = transform(_inverse([(die[0], die[1], die[1]) for die in dies[:3]]), (x, y, 1 - x - y))
        if min(shares) < -_OUTSIDE:
            raise invalid(field + ".w", "x %.4f, y %.4f is outside the triangle of R, G and B" % (x, y))
        if max(shares) > _ONE_DIE:
            raise invalid(field + ".w", "x %.4f, y %.4f is not a white: are the dies swapped?" % (x, y))


def to_xyz(die: Sequence[float]) -> tuple[float, float, float]:
    x, y, mcd = die
    return x / y * mcd, mcd, (1 - x - y) / y * mcd


def _inverse(dies: Matrix) -> list[list[float]]:
    """The matrix from XYZ to the drive of three dies."""
    columns = [to_xyz(die) for die in dies]
    rows = []
    for at in range(3):
        a, b = columns[(at + 1) % 3], columns[(at + 2) % 3]
        rows.append([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
    determinant = transform(rows, columns[0])[0]
    return [[value / determinant for value in row] for row in rows]


def make_mixer(dies: Matrix, tint: float = 0, primaries: str = "led") -> Mixer:
    """`tint` moves every white off the locus by that many thousandths of Duv."""
    duv = tint / 1000
    from_xyz = _inverse(dies[:3])
    on_locus, tinted = kelvin_to_xy(6500), kelvin_to_xy(6500, duv)
    white_point = (D65[0] + tinted[0] - on_locus[0], D65[1] + tinted[1] - on_locus[1], 1.0)
    chosen = SRGB if primaries == "srgb" else dies[:3]
    balance = transform(_inverse(chosen), to_xyz(white_point))
    columns = [transform(from_xyz, [balance[at] * value for value in to_xyz(chosen[at])]) for at in range(3)]
    from_rgb = [[column[die] for column in columns] for die in range(3)]
    white = transform(from_xyz, to_xyz(dies[3])) if len(dies) > 3 else []
    return Mixer(dies, from_xyz, from_rgb, white, duv)


def mixer_for(part: dict[str, Any], output: dict[str, Any]) -> Mixer:
    return make_mixer(dies_of(part, output), output.get("tint", 0), output.get("primaries", "led"))
