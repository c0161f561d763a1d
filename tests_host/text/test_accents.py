"""Judged by Python's unicodedata."""

import json
import random
import unicodedata

import pytest

from firmware.text import accents, checks, naming
from tungsten.virtual import interpreter

BLOCKS = [
    (0xC0, 0x24F),
    (0x370, 0x4FF),
    (0x1E00, 0x1FFF),
    (0x2126, 0x2126),
    (0x212A, 0x212B),
    (0x3041, 0x30FF),
]
LETTERS = [chr(code) for first, last in BLOCKS for code in range(first, last + 1)]
LETTERS = [letter for letter in LETTERS if unicodedata.category(letter)[0] in "LSP"]
# But for U+0338, which strikes out mathematical signs.
MARKS = [chr(code) for code in (*range(0x300, 0x338), *range(0x339, 0x340), 0x342, 0x345, 0x3099, 0x309A)]
SYLLABLES = [chr(code) for code in range(0xAC00, 0xD7A4)]


def nfc(text):
    return unicodedata.normalize("NFC", text)


def nfd(text):
    return unicodedata.normalize("NFD", text)


def jumbles(count):
    """Letters with marks in any order, as a Vietnamese keyboard or a careless program leaves them."""
    pick = random.Random(1)
    pools = [LETTERS, "aeiouyAEOUαιωИеかは", "\u0300\u0301\u0302\u0306\u031b\u0323\u0308\u0313\u0345", MARKS]
    pools.append("\u1100\u1112\u1161\u1175\u11a7\u11a8\u11c2가각 |=")
    return ["".join(pick.choice(pick.choice(pools)) for _ in range(6)) for _ in range(count)]


def test_every_letter_and_syllable_composes_from_any_form():
    for letter in LETTERS + SYLLABLES:
        assert naming.composed(nfd(letter)) == naming.composed(letter) == nfc(letter), ascii(letter)


def test_marks_in_any_order():
    for text in jumbles(5000):
        assert naming.composed(text) == nfc(text), ascii(text)


def test_micropython_composes_and_folds_alike(micropython_tree):
    texts = [nfd("Phòng ngủ Việt, Йошкар-Ола, Κουζίνα, ランプ, 거실 조명"), *jumbles(300)]
    capitals = "ÉCOLE ŁÓDŹ ГОСТИНАЯ ЁЖ ЇЖАК ΚΟΥΖΊΝΑ PHÒNG NGỦ ÆØÅ"
    script = f"""
import json
from firmware.text import accents, checks, naming
print(json.dumps([[naming.composed(text) for text in {texts!a}], accents.folded({capitals!a})]))
"""
    expected = [[nfc(text) for text in texts], nfd(capitals.lower())]
    assert json.loads(interpreter.run(script, micropython_tree)) == expected
    assert accents.folded(capitals) == expected[1]


def test_the_very_spelling_comes_first_then_the_same_name_then_other_capitals():
    options = ["CAFÉ", nfd("Café"), "Café", "Cafe"]
    for option in options:
        assert checks.one_of(option, "f", "x", options) == option
    assert checks.one_of("Café", "f", "x", options[:2]) == nfd("Café")
    assert checks.one_of(nfd(" café "), "f", "x", ["Cafe", "CAFÉ"]) == "CAFÉ"
    with pytest.raises(checks.Invalid):
        checks.one_of("Cafè", "f", "x", options)


def test_a_new_name_holds_no_control_character_or_line_break():
    for code in range(0x2100):
        if unicodedata.category(chr(code)) in ("Cc", "Zl", "Zp") or code == 0x202E:
            with pytest.raises(checks.Invalid, match="^name: must not hold control"):
                naming.name(f"a{chr(code)}b", "name", 32)
    # Emoji and Persian need their joiners.
    for name in ("👨\u200d👩\u200d👧", "اتاق\u200cخواب", "a\xa0b"):
        assert naming.name(name, "name", 32) == name
