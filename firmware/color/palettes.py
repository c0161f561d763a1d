"""Palettes: named gradients, and users' own."""

import json

from micropython import const

from firmware.chip.wire import keep_up
from firmware.color import named_palettes, notation
from firmware.color.table import STEPS
from firmware.text.checks import MAX_QUOTED, invalid, real, sequence, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # An entry of the table, and its colour as `notation.target` gives it.
    Stop = tuple[float, tuple[float, ...]]

_MAX_STOPS = const(16)


def names() -> list[str]:
    return [member.split(b'"', 2)[1].decode() for member in named_palettes.MEMBERS]


def _find(name: str, field: str) -> bytes:
    """A named palette's stops, as JSON."""
    key = ('"%s":' % name[:MAX_QUOTED]).encode()
    for member in named_palettes.MEMBERS:
        if member.startswith(key):
            return member[len(key) :]
    raise unknown(field, name, "a palette", names())


def _named(name: str) -> Any:
    return json.loads(_find(name, "palette"))


def stops_of(palette: Any) -> list[Any]:
    """[percent, colour] pairs."""
    if isinstance(palette, str):
        palette = _named(palette)
    last = len(palette) - 1
    return [stop if _is_placed(stop) else (100 * at / last, stop) for at, stop in enumerate(palette)]


def _is_placed(stop: Any) -> bool:
    return isinstance(stop, (list, tuple)) and len(stop) == 2


def read(value: Any, field: str) -> Any:
    """Check a palette: a name, or a list of colours, evenly spaced or each as [percent, colour]."""
    if isinstance(value, str):
        name = value.strip().lower()
        _find(name, field)
        return name
    stops: list[Any] = []
    for at, stop in enumerate(sequence(value, field, 2, _MAX_STOPS)):
        keep_up()
        place = "%s[%d]" % (field, at)
        if _is_placed(stop) != _is_placed(value[0]):
            raise invalid(place, "give every stop a position, or none")
        if _is_placed(stop):
            earliest = stops[-1][0] if stops else 0
            percent = real(stop[0], place + "[0]", earliest, 100)
            stops.append([percent, notation.read(stop[1], place + "[1]")])
        else:
            stops.append(notation.read(stop, place))
    return stops


def placed(palette: Any, cyclic: bool) -> list[Stop]:
    """Its stops, as `palette_table.fill` takes them."""
    keep_up()
    stops = [(place * STEPS / 100, notation.target(color)) for place, color in stops_of(palette)]
    if cyclic and stops[0][1] != stops[-1][1]:
        squeeze = 1 - 1 / len(stops)
        stops = [(place * squeeze, color) for place, color in stops] + [(STEPS, stops[0][1])]
    stops.append((STEPS, stops[-1][1]))
    return stops
