"""Mixes a palette, once, into the table that effects look up."""

from micropython import const

from firmware.chip.wire import keep_up
from firmware.color.quick_mixer import QuickMixer
from firmware.color.table import put
from firmware.color.table_kernels import gradient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.color.mixer import Mixer
    from firmware.color.palettes import Stop

_KNOT_SPACING = const(12)
# The locus is as good as straight between two kelvins that differ by less than this share of their sum.
_STRAIGHT = 0.09


def fill(table: memoryview, stops: list[Stop], mixer: Mixer, level: float) -> None:
    """Fill STEPS + 1 entries. The mixer gives some knots, and a kernel the straight lines between."""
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
