"""Offers the nearest valid word."""

from micropython import const

from firmware.chip.wire import keep_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_LISTED = const(8)


def _likeness(typed: str, option: str) -> float:
    """Shared letter pairs (Dice's coefficient), with shared letters to catch swaps in short words."""
    padded = " " + option + " "
    typed = " " + typed + " "
    pairs = sum(typed[at : at + 2] in padded for at in range(len(typed) - 1))
    # By slices, since MicroPython keeps for good each letter that a loop over a string gives.
    letters = sum(typed[at : at + 1] in option for at in range(len(typed)))
    return (pairs + letters / 2) / (len(typed) + len(padded))


def not_among(typed: str, what: str, options: Iterable[str]) -> str:
    """The options are gone through once, and not held: there may be hundreds."""
    first: list[str] = []  # one more than are listed, in order
    nearest, best = "", -1.0
    for name in options:
        keep_up()
        if len(first) <= _LISTED or name < first[-1]:
            first = sorted(first[:_LISTED] + [name])
        likeness = _likeness(typed.lower(), name.lower())
        if likeness > best or likeness == best and name < nearest:
            nearest, best = name, likeness
    if not first:
        return "%s is not %s: there are none" % (typed, what)
    listed = ", ".join(first[:_LISTED]) + (", …" if len(first) > _LISTED else "")
    return "%s is not %s (%s); did you mean %s?" % (typed, what, listed, nearest)
