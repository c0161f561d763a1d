"""Named colours and palettes, which are found by searching their text."""

import json

import pytest

from firmware.color import css_colors, named_palettes, notation, palettes
from firmware.text.checks import Invalid


def test_every_palette_reads_as_a_json_reader_has_it():
    expected = json.loads(b"{%s}" % b",".join(named_palettes.MEMBERS))
    assert palettes.names() == list(expected)
    for name, stops in expected.items():
        assert palettes.stops_of(name) == palettes.stops_of(stops), name


@pytest.mark.parametrize("typed", ["", "fir", "ire", "1500K", 'flame": ["1500K", "2100K"],\n  "embers'])
def test_only_a_whole_name_is_a_palette(typed):
    assert palettes.read(" Fire ", "palette") == "fire"
    with pytest.raises(Invalid, match=r"(?s)^zones.a.palette: .*is not a palette \(aurora, autumn"):
        palettes.read(typed, "zones.a.palette")


@pytest.mark.parametrize("typed", ["", "lue", "f0f8ff", "aqua:00ffff"])
def test_only_a_whole_name_is_a_colour(typed):
    with pytest.raises(Invalid, match="is not a CSS colour"):
        notation.read(typed, "color")


def test_every_css_colour_is_found_by_its_whole_name():
    rows = [entry.split(":") for entry in b"".join(css_colors.LINES).decode().split()]
    assert len(rows) == 148
    for name, digits in rows:
        assert notation.target(notation.read(name, "color")) == tuple(bytes.fromhex(digits)), name
    with pytest.raises(Invalid, match=r"\(aliceblue, antiquewhite, .*did you mean yellowgreen\?"):
        notation.read("yellowgree", "color")
