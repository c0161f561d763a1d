"""The nearest colour that an LED can make, for one that it cannot."""

from firmware.chip.wire import keep_up
from firmware.color.cie import xy_to_uv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def nearest(dies: Sequence[Sequence[float]], rgb: list[float], use_white: bool) -> list[float]:
    """The drive closest in u'v' to `rgb`, a mix with a negative level. It lies between two dies."""
    points = [xy_to_uv(x, y) for x, y, _ in dies]
    # In u'v', lights average by these weights.
    weights = [dies[die][2] / points[die][1] for die in range(len(dies))]
    total = sum(rgb[die] * weights[die] for die in range(3))
    u, v = [sum(rgb[die] * weights[die] * points[die][axis] for die in range(3)) / total for axis in (0, 1)]

    edges = []
    for one in range(len(dies) if use_white else 3):
        keep_up()
        for other in range(one):
            if not use_white and rgb[3 - one - other] > 0:
                continue  # the colour is on the triangle's side of this edge
            start_u, start_v = points[one]
            du, dv = points[other][0] - start_u, points[other][1] - start_v
            along = min(max(((u - start_u) * du + (v - start_v) * dv) / (du * du + dv * dv), 0), 1)
            distance = (start_u + along * du - u) ** 2 + (start_v + along * dv - v) ** 2
            edges.append((distance, one, other, along))
    _, one, other, along = min(edges)
    drive = [0.0] * 4
    drive[one] = (1 - along) / weights[one]
    drive[other] = along / weights[other]
    return drive
