"""The white die's CIE bins."""

from dataclasses import dataclass

from firmware.color.dies import center
from firmware.store import files
from tungsten.color.chromaticity import Point, distance


@dataclass(frozen=True)
class Bin:
    name: str
    white: str
    labelled_kelvin: list[int]
    corners: list[Point]

    @property
    def center(self) -> Point:
        return center(self.corners)

    def holds(self, point: Point) -> bool:
        """Bins are convex, so a point is inside if it is on the same side of every edge."""
        x, y = point
        sides = [
            (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)
            for (x0, y0), (x1, y1) in zip(self.corners, self.corners[1:] + self.corners[:1])
        ]
        return min(sides) >= 0 or max(sides) <= 0


def bins_of(white: str | None = None) -> list[Bin]:
    """One white's bins, or all 21."""
    return [
        Bin(name, code, entry["kelvin"], entry["corners"])
        for code, bins in files.table("color/data/bins.json").items()
        for name, entry in bins.items()
        if white in (None, code)
    ]


def name_bin(point: Point) -> str:
    """Words for the bin that holds a point, or else for the one with the nearest centre."""
    nearest = min(bins_of(), key=lambda each: (not each.holds(point), distance(point, each.center)))
    name = f"{nearest.name} of the {nearest.white} white"
    if nearest.holds(point):
        return f"in bin {name}"
    return f"in no bin; the nearest is {name}, Δu'v' {distance(point, nearest.center):.4f} from its centre"
