"""Named colours and palettes, which are read from their files a line at a time."""

import json

import pytest

from firmware.color import notation, palettes
from firmware.text.checks import Invalid
from tungsten.paths import DEVICE_ROOT

DATA = DEVICE_ROOT / "firmware/color/data"


def test_every_palette_reads_as_a_json_reader_has_it():
    expected = json.loads((DATA / "palettes.json").read_bytes())
    assert palettes.names() == list(expected)
    for name, stops in expected.items():
        assert palettes.stops_of(name) == palettes.stops_of(stops), name


def test_every_css_colour_is_found_by_its_whole_name():
    rows = [line.split() for line in (DATA / "css_colors.txt").read_text().splitlines()[1:]]
    assert len(rows) == 148
    for name, digits in rows:
        assert notation.target(notation.read(name, "color")) == tuple(bytes.fromhex(digits)), name
    with pytest.raises(Invalid, match=r"\(aliceblue, antiquewhite, .*did you mean yellowgreen\?"):
        notation.read("yellowgree", "color")
