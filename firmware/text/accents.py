"""Unicode's normal forms, for the scripts in `accent_table` and for Hangul. MicroPython has no unicodedata.

Letters are taken by slices, since MicroPython keeps for good each one that an index, a loop or chr() gives.
"""

from micropython import const

from firmware.chip.wire import keep_up
from firmware.text.accent_table import MARKED, PLAIN

# The order in which marks stack: for each run of codes from U+0300, its last and its combining class.
_CLASSES = (
    b"\x14\xe6\x15\xe8\x19\xdc\x1a\xe8\x1b\xd8\x20\xdc\x22\xca\x26\xdc\x28\xca\x33\xdc\x38\x01\x3c\xdc"
    b"\x44\xe6\x45\xf0\x46\xe6\x49\xdc\x4c\xe6\x4e\xdc"
)
_FIRST_MARK = const(0x300)
_KANA_CLASS = const(8)

# A Hangul syllable's code is worked out from those of its letters.
_SYLLABLE = const(0xAC00)
_INITIAL = const(0x1100)
_VOWEL = const(0x1161)
_NO_FINAL = const(0x11A7)
_INITIALS = const(19)
_VOWELS = const(21)
_FINALS = const(28)

# Those that are not another letter with a mark.
_CAPITALS = "ÆÐØÞĐĦŁŒẞΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩςАБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЂЄЅІЈЉЊЋЏҐ"
_SMALLS = "æðøþđħłœßαβγδεζηθικλμνξοπρστυφχψωσабвгдежзиклмнопрстуфхцчшщъыьэюяђєѕіјљњћџґ"


def composed(text: str) -> str:
    """As NFC. A mark joins the last letter, unless one of its own class is in the way."""
    result: list[str] = []
    base = -1
    for letter in _decomposed(text):
        keep_up()
        height = _class_of(letter)
        if base >= 0 and (base == len(result) - 1 or _class_of(result[-1]) < height):
            if joined := (_with_mark if height else _syllable)(result[base], letter):
                result[base] = joined
                continue
        if not height:
            base = len(result)
        result.append(letter)
    return "".join(result)


def folded(text: str) -> str:
    """In small letters, with each mark after its letter. MicroPython's lower() knows only A to Z."""
    letters = _decomposed(text)
    for at, letter in enumerate(letters):
        if (found := _CAPITALS.find(letter)) >= 0:
            letters[at] = _SMALLS[found : found + 1]
    return "".join(letters).lower()


def _decomposed(text: str) -> list[str]:
    """As NFD, but Hangul's syllables stay whole."""
    result: list[str] = []
    for at in range(len(text)):
        keep_up()
        for letter in _pieces(text[at : at + 1]):
            place, height = len(result), _class_of(letter)
            while place and 0 < height < _class_of(result[place - 1]):
                place -= 1
            result.insert(place, letter)
    return result


def _pieces(letter: str) -> list[str]:
    marks: list[str] = []
    while letter > "~" and not _class_of(letter) and (at := MARKED.find(letter)) >= 0:
        letter = PLAIN[at : at + 1]
        row = MARKED.rfind("|", 0, at)
        if (mark := MARKED[row + 1 : row + 2]) != "=":
            marks.insert(0, mark)
    return [letter] + marks


def _class_of(letter: str) -> int:
    """0 for anything but a mark."""
    if letter in "\u3099\u309a":
        return _KANA_CLASS
    offset = ord(letter) - _FIRST_MARK
    if 0 <= offset <= _CLASSES[-2]:
        for at in range(0, len(_CLASSES), 2):
            if offset <= _CLASSES[at]:
                return _CLASSES[at + 1]
    return 0


def _with_mark(letter: str, mark: str) -> str:
    """Empty if there is no such letter."""
    row = PLAIN.find(mark)
    at = -1 if row < 0 else PLAIN.find(letter, row, PLAIN.find("|", row))
    return "" if at < 0 else MARKED[at : at + 1]


def _syllable(first: str, second: str) -> str:
    """Empty unless they are an initial and a vowel, or an open syllable and a final."""
    initial, vowel = ord(first) - _INITIAL, ord(second) - _VOWEL
    syllable, final = ord(first) - _SYLLABLE, ord(second) - _NO_FINAL
    if 0 <= initial < _INITIALS and 0 <= vowel < _VOWELS:
        code = _SYLLABLE + (initial * _VOWELS + vowel) * _FINALS
    elif 0 <= syllable < _INITIALS * _VOWELS * _FINALS and not syllable % _FINALS and 0 < final < _FINALS:
        code = ord(first) + final
    else:
        return ""
    return bytes((0xE0 | code >> 12, 0x80 | code >> 6 & 0x3F, 0x80 | code & 0x3F)).decode()
