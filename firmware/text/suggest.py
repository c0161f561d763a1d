"""Offers the nearest valid word."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_LISTED = const(8)


def _likeness(typed: str, option: str) -> float:
    """Shared letter pairs (Dice's coefficient), with shared letters to catch swaps in short words."""
    padded = " " + option + " "
    typed = " " + typed + " "
    pairs = sum(typed[at : at + 2] in padded for at in range(len(typed) - 1))
    letters = sum(letter in option for letter in typed)
    return (pairs + letters / 2) / (len(typed) + len(padded))


def not_among(typed: str, what: str, options: Iterable[str]) -> str:
    names = sorted(options)
    if not names:
        return "%s is not %s: there are none" % (typed, what)
    nearest = max(names, key=lambda name: _likeness(typed.lower(), name.lower()))
    listed = ", ".join(names[:_LISTED]) + (", …" if len(names) > _LISTED else "")
    return "%s is not %s (%s); did you mean %s?" % (typed, what, listed, nearest)
