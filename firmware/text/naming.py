"""A name is the same name however a keyboard composes its accents."""

from firmware.text.checks import invalid, text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


def composed(value: str) -> str:
    """With its accents joined to their letters, as most keyboards type them."""
    data = value.encode()
    if len(data) != len(value):
        # How UTF-8 starts a mark, a Hangul letter that is not in a syllable, or a letter's second code.
        for start in (
            b"\xcc \xcd \xe3\x82\x99 \xe3\x82\x9a \xe1\x85 \xe1\x86 \xe1\x87 "
            b"\xce\x87 \xe1\xbd \xe1\xbe \xe1\xbf \xe2\x84"
        ).split(b" "):
            if start in data:
                from firmware.text import accents

                return accents.composed(value)
    return value


def name(value: Any, field: str, longest: int, is_stored: bool = False) -> str:
    """A name, composed. One that `is_stored` may hold what a new one may not, and must still open."""
    checked = text(composed(value) if isinstance(value, str) else value, field, longest)
    if not is_stored and max(checked.encode()) > ord("~"):
        for at in range(len(checked)):
            letter = checked[at : at + 1]
            # A terminal obeys these, or they break the line or turn its text around.
            if "\x7f" <= letter <= "\x9f" or "\u2028" <= letter <= "\u202e":
                raise invalid(field, "must not hold control characters")
    return checked


def spelling(typed: str, options: Iterable[str]) -> str:
    """The option that is meant, or nothing: as typed, or else composed in another way, or else in other capitals."""
    wanted = composed(typed)
    lower = wanted.lower()
    is_ascii = len(lower.encode()) == len(lower)
    if not is_ascii:
        from firmware.text import accents

        lower = accents.folded(wanted)
    twin = similar = ""
    for option in options:
        if option == typed:
            return option
        other = option if is_ascii else composed(option)
        if other == wanted:
            twin = twin or option
        elif not similar and len(other) == len(wanted):
            if (other.lower() if is_ascii else accents.folded(other)) == lower:
                similar = option
    return twin or similar
