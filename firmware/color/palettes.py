"""Palettes: named gradients and users' own, mixed once into a table that effects look up."""

import json

from micropython import const

from firmware.chip.wire import keep_up
from firmware.color import named_palettes, notation
from firmware.color.quick_mixer import QuickMixer
from firmware.color.table import STEPS, put
from firmware.color.table_kernels import gradient
from firmware.text.checks import MAX_QUOTED, invalid, real, sequence, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.color.mixer import Mixer

    # An entry of the table, and its colour as `notation.target` gives it.
    Stop = tuple[float, tuple[float, ...]]

_MAX_STOPS = const(16)
_KNOT_SPACING = const(12)
# The locus is as good as straight between two kelvins that differ by less than this share of their sum.
_STRAIGHT = 0.09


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


def fill(table: memoryview, palette: Any, cyclic: bool, mixer: Mixer, level: float) -> None:
    """Fill STEPS + 1 entries. The mixer gives some knots, and a kernel the straight lines between."""
    keep_up()
    stops = [(place * STEPS / 100, notation.target(color)) for place, color in stops_of(palette)]
    if cyclic and stops[0][1] != stops[-1][1]:
        squeeze = 1 - 1 / len(stops)
        stops = [(place * squeeze, color) for place, color in stops] + [(STEPS, stops[0][1])]
    stops.append((STEPS, stops[-1][1]))
    quick = QuickMixer(mixer, level)
    start: tuple[float, ...] = ()
    entry, drive = 0, [0.0]
    # The first colour also fills whatever comes before its own place.
    for place, end in _along_the_locus([(0, stops[0][1])] + stops):
        keep_up()
        first, span, start_drive = entry, round(place) - entry, drive
        if not (len(end) == 3 and quick.put_between(table, first + span, end, end, 1, 1)):
            if end != start:
                drive = mixer.mix(end)
            put(table, first + span, drive, level)
        # Two kelvins are joined along the locus and two RGB colours as CSS would; any others, in light.
        knots = 1 + span // _KNOT_SPACING
        if knots > 1 and len(start) == len(end) and len(end) in (1, 3) and start != end:
            put_between = quick.put_between if len(end) == 3 else quick.put_between_lights
            ends = (start, end) if len(end) == 3 else (quick.light_of(start_drive), quick.light_of(drive))
            for knot in range(1, knots):
                keep_up()
                done = span * knot // knots
                if not put_between(table, first + done, ends[0], ends[1], done, span):
                    put(table, first + done, mixer.mix(_between(start, end, done / span)), level)
                gradient(table, entry, first + done)
                entry = first + done
        gradient(table, entry, first + span)
        entry, start = first + span, end


def _along_the_locus(stops: list[Stop]) -> Iterator[Stop]:
    """The stops, with more between two kelvins: so many that the locus is straight from each to the next."""
    first, start = stops[0]
    for last, end in stops:
        if len(start) == len(end) == 1:
            span, apart = round(last) - round(first), abs(start[0] - end[0]) / (start[0] + end[0])
            parts = 1 + min(int(apart / _STRAIGHT), span // _KNOT_SPACING)
            for part in range(1, parts):
                done = span * part // parts
                yield round(first) + done, _between(start, end, done / span)
        yield last, end
        first, start = last, end


def _between(start: tuple[float, ...], end: tuple[float, ...], share: float) -> tuple[float, ...]:
    if len(start) == 1:
        # Equal steps in 1/K look equal.
        return (1 / ((1 - share) / start[0] + share / end[0]),)
    red, green, blue = start
    return red + (end[0] - red) * share, green + (end[1] - green) * share, blue + (end[2] - blue) * share
