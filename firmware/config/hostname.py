"""The name that a board answers to on the network."""

import binascii

from micropython import const

_LONGEST = const(32)  # MicroPython's limit
# Small letters that are not a to z, each followed by its spelling.
_SPELLINGS = (
    "ßss æae œoe øo ðd đd þth ħh łl ıi əe"
    " αa βv γg δd εe ζz ηi θth ιi κk λl μm νn ξx οo πp ρr σs τt υy φf χch ψps ωo"
    " аa бb вv гg дd еe жzh зz иi кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ ыy ь эe юyu яya"
    " ђdj єye ѕdz іi јj љlj њnj ћc џdz ґg "
)


def of(name: str) -> str:
    """Letters that cannot be spelt in a to z give way to a checksum, so that names stay distinct."""
    letters = name.lower()
    if len(name.encode()) != len(name):
        from firmware.text import accents

        letters = accents.folded(accents.composed(name))
    spelt = [_spell(letters[at : at + 1]) for at in range(len(letters))]
    plain = "-".join("".join(" " if piece is None else piece for piece in spelt).split())
    if None not in spelt and len(plain) <= _LONGEST:
        return plain or "tungsten"
    if not plain.strip("0123456789-"):
        plain = "tungsten-" + plain
    return "%s-%04x" % (
        plain[: _LONGEST - len("-0000")].rstrip("-"),
        binascii.crc32(letters.encode()) & 0xFFFF,
    )


def _spell(letter: str) -> str | None:
    """A space for punctuation, and None for what has no spelling."""
    if "a" <= letter <= "z" or "0" <= letter <= "9":
        return letter
    if letter <= "\xbf" or "\u2000" <= letter <= "\u206f":
        return " "
    if "\u0300" <= letter <= "\u036f":
        return ""
    start = _SPELLINGS.find(letter)
    return None if start < 0 else _SPELLINGS[start + 1 : _SPELLINGS.find(" ", start)]
