"""Offers the nearest valid word. Loaded only while an error is being written."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LISTED = 8


def _likeness(typed: str, option: str) -> float:
    """Shared letter pairs (Dice's coefficient), with shared letters to catch swaps in short words."""
    padded = " " + option + " "
    typed = " " + typed + " "
    pairs = sum(typed[at : at + 2] in padded for at in range(len(typed) - 1))
    letters = sum(letter in option for letter in typed)
    return (pairs + letters / 2) / (len(typed) + len(padded))


def not_among(value: Any, what: str, options: Any) -> str:
    shown = str(value)[:40] if isinstance(value, (str, int, float)) else "that"
    names = sorted(options)
    if not names:
        return "%s is not %s: there are none" % (shown, what)
    nearest = max(names, key=lambda name: _likeness(shown.lower(), name.lower()))
    listed = ", ".join(names[:_LISTED]) + (", …" if len(names) > _LISTED else "")
    return "%s is not %s (%s); did you mean %s?" % (shown, what, listed, nearest)
