"""A light meter's readings: typed in, or in a CSV file as a meter or a spreadsheet saves it."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from firmware.color import cie, dies, notation
from firmware.text.checks import Invalid, invalid
from tungsten.color.chromaticity import xy_of
from tungsten.config.edit import encoding_of

DIE_NAMES = {"r": "red", "g": "green", "b": "blue", "w": "white"}

_INTENSITY = (
    "mcd intensity iv lv ev e l lux lx illuminance luminance brightness lm lumens flux cd nits".split()
)
_FILLER = "cie cie1931 cie1976 1931 1976 chromaticity coordinate luminous relative measured".split()
_SUMMARY = re.compile(r"(?i)(total|sum|average|avg|mean|min|max)\b")

# The line's number, and its cells.
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Reading:
    point: tuple[float, float] | None
    intensity: float | None
    in_mcd: bool = False  # one LED's own intensity; in any other unit only the ratios mean anything


def _number(cell: str, place: str, decimal_mark: str) -> float:
    """A number, perhaps with its thousands grouped and a unit after it."""
    digits = re.sub(r"(?i)\s*(mcd|lux|lx|lm|nits?|cd(/m2)?)$", "", cell)
    grouping = ",' " if decimal_mark == "." else ".' "
    if re.fullmatch(rf"[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{decimal_mark}]\d*)?", digits):
        digits = re.sub(f"[{grouping}]", "", digits)
    if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?", digits):
        raise invalid(place, f"{cell[:40]} is not a number" if cell else "is empty")
    return float(digits.replace(",", "."))


def _reading(cells: dict[str, str], place: str, in_mcd: bool) -> Reading:
    """From x and y, u and v, or X, Y and Z, and any intensity."""
    axes = [name for name in cells if name != "intensity"]
    # A chromaticity is a fraction, so it shows which mark the writer uses for decimals.
    mark = "," if any(re.search(r",\d+$", cells[axis]) for axis in axes) else "."
    intensity = _number(cells["intensity"], f"{place}: intensity", mark) if cells.get("intensity") else None
    point = None
    if any(cells[axis] for axis in axes):
        values = [_number(cells[axis], f"{place}: {axis}", mark) for axis in axes]
        if min(values) < 0 or not values[1]:
            raise invalid(
                place, f"no light has {axes[1]} of 0, or a negative coordinate; did the meter see the LED?"
            )
        if axes == ["u'", "v'"]:
            if max(values) > 0.65:
                raise invalid(place, "no light has u' or v' above 0.65")
            values = list(cie.uv_to_xy(*values))
        elif axes == ["X", "Y", "Z"]:
            if intensity is None and abs(sum(values) - 1) > 0.002:
                intensity = values[1]
            values = list(xy_of(values))
        try:
            notation.read({"x": values[0], "y": values[1]}, "")
        except Invalid as error:
            raise invalid(place, str(error).lstrip(".")) from error
        point = values[0], values[1]
    if intensity is not None and intensity <= 0:
        raise invalid(place, "the intensity must be above 0; did the meter see the LED?")
    return Reading(point, intensity, in_mcd or "mcd" in cells.get("intensity", "").lower())


def parse_typed(line: str, place: str) -> Reading:
    """`x y`, `x y intensity` or an intensity alone, which may end in `mcd`."""
    words = re.sub(r"(?i)\b[a-z]+\s*[=:]\s*|(?<=\d)\s*(mcd|lux|lx)\s*$", "", line).replace(";", " ").split()
    if len(words) == 1 and "." in words[0]:
        words = words[0].split(",")
    words = [word.rstrip(",") for word in words if word != ","]
    if not 1 <= len(words) <= 3:
        raise invalid(place, "type x and y, and then any intensity, as in 0.69 0.31 300")
    names = ["intensity"] if len(words) == 1 else ["x", "y", "intensity"]
    return _reading(dict(zip(names, words)), place, "mcd" in line.lower())


def _heading(cell: str) -> str:
    """`CIE 1931 x` is x and `Lv [cd/m2]` is Lv."""
    words = re.findall(r"[^\W_]+'?", re.sub(r"[(\[].*", "", cell))
    kept = [word for word in words if word.lower() not in _FILLER]
    return re.sub("(?i)^cie", "", kept[0]) if kept else ""


def _columns(header: list[str]) -> dict[str, int]:
    """Where each quantity is, or nothing if this is not a header."""
    exact = [_heading(cell) for cell in header]
    names = [name.lower() for name in exact]
    found = {}
    if "x" in exact and "y" in exact and exact.count("y") == 1:
        found = {"x": exact.index("x"), "y": exact.index("y")}
    elif "u'" in names and "v'" in names:
        found = {axis: names.index(axis) for axis in ("u'", "v'")}
    elif "x" in names and "y" in names:
        # Letter case cannot be trusted here, so y is the one after x.
        x = names.index("x")
        y = names.index("y", x if "y" in names[x:] else 0)
        found = {"X": x, "Y": y, "Z": names.index("z")} if "z" in names else {"x": x, "y": y}
    for name in [*_INTENSITY, "y"] if found else _INTENSITY:
        for at, heading in enumerate(names):
            if heading == name and at not in found.values():
                return found | {"intensity": at}
    return found


def _die_in(row: list[str]) -> str | None:
    for cell in row:
        words = re.findall(r"[^\W\d_]+", cell.lower())
        named = [die for die, name in DIE_NAMES.items() if words == [die] or name in words]
        if len(named) == 1:
            return named[0]
    return None


def _tables(data: bytes) -> Iterator[list[Row]]:
    """The file's cells by each separator that it may use; then on their side, as some meters write them."""
    # Only ASCII matters in these files, so a legacy code page needs no guess.
    text = unicodedata.normalize("NFKC", data.decode(encoding_of(data), "replace"))
    text = text.translate({0xFEFF: None, 0: None, 0x2019: "'", 0x2032: "'", 0x2212: "-"})
    tables = []
    for separator in "\t;,| ":
        reader = csv.reader(text.splitlines(), delimiter=separator, skipinitialspace=True)
        try:
            tables.append([(reader.line_num, [cell.strip() for cell in row]) for row in reader])
        except csv.Error:
            continue
    yield from tables
    for rows in tables:
        width = max((len(row) for _, row in rows), default=0)
        if width > 1:
            yield [(-at - 1, [row[at] if at < len(row) else "" for _, row in rows]) for at in range(width)]


def _find_table(data: bytes, source: str) -> tuple[list[str], list[Row]]:
    """The header and the rows below it. One with a colour is preferred to one of intensities alone."""
    tables = list(_tables(data))
    for least in (2, 1):
        for rows in tables:
            for at, (_, header) in enumerate(rows):
                if sum(map(bool, header)) > 1 and len(_columns(header)) >= least:
                    return header, rows[at + 1 :]
    raise invalid(source, "has no header that names x and y; make the first line die,x,y,intensity")


def read_csv(path: Path, letters: str) -> dict[str, Reading]:
    """The readings by die, for a part with the dies in `letters`. Repeats of a die are averaged."""
    header, rows = _find_table(path.read_bytes(), str(path))
    columns = _columns(header)
    in_mcd = "intensity" in columns and "mcd" in header[columns["intensity"]].lower()
    found = []
    for line, row in rows:
        place = f"{path}: line {line}" if line > 0 else f"{path}: column {-line}"
        cells = {name: row[at] if at < len(row) else "" for name, at in columns.items()}
        die = _die_in(row)
        if row == header or not re.search(r"\d" if die is None else ".", "".join(cells.values())):
            continue
        if die is None and any(_SUMMARY.match(cell) for cell in row):
            continue
        if any(row[len(header) :]):
            raise invalid(place, "has more cells than the header; with decimal commas, separate cells by ;")
        found.append((die, place, _reading(cells, place, in_mcd)))
    if not found:
        raise invalid(str(path), "has no readings below its header")

    unnamed = not any(die for die, _, _ in found) and len(found) == len(letters)
    repeats: dict[str, list[Reading]] = {}
    for at, (die, place, reading) in enumerate(found):
        die = letters[at] if unnamed else die
        if die is None:
            raise invalid(place, f"names no die; add a column with {', '.join(letters.upper())}")
        if die not in letters:
            raise invalid(place, "is a white die's reading, and this part has none")
        first = repeats.setdefault(die, [reading])[0]
        if first is not reading:
            if first.point and reading.point and np.hypot(*np.subtract(first.point, reading.point)) > 0.02:
                raise invalid(place, f"is a second reading of {DIE_NAMES[die]}, and far from the first")
            repeats[die].append(reading)
    return {die: _average(repeats[die]) for die in letters if die in repeats}


def _average(repeats: list[Reading]) -> Reading:
    points = [each.point for each in repeats if each.point]
    intensities = [each.intensity for each in repeats if each.intensity]
    return Reading(
        dies.center(points) if points else None,
        sum(intensities) / len(intensities) if intensities else None,
        all(each.in_mcd for each in repeats),
    )
