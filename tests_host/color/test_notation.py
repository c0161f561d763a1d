import pytest
from PIL import ImageColor

from firmware.color import notation
from firmware.text.checks import Invalid


@pytest.mark.parametrize(
    "typed, target",
    [
        ("2700K", (2700,)),
        (" 2700 k ", (2700,)),
        (2700, (2700,)),
        ("#FF8800", (255, 136, 0)),
        ("#f80", (255, 136, 0)),
        ("Dark Orange", (255, 140, 0)),
        ("BLACK", (0, 0, 0)),
        (["255", 136, 0.0], (255, 136, 0)),
        ([1, 2, 3, 4], (1, 2, 3, 4)),
        ({"X": "0.31", "y": 0.33}, (0.31, 0.33)),
    ],
)
def test_ways_to_write_a_colour(typed, target):
    tidy = notation.read(typed, "color")
    assert notation.target(tidy) == target
    assert notation.read(tidy, "color") == tidy


def test_every_css_name_agrees_with_pillow():
    for name in ImageColor.colormap:
        assert notation.target(notation.read(name, "color")) == ImageColor.getrgb(name)


@pytest.mark.parametrize(
    "typed, message",
    [
        ("500K", "the nearest is 1000"),
        ("oragne", "did you mean orange"),
        ("#ff88", "3 or 6 hex digits"),
        ("#ffg800", "3 or 6 hex digits"),
        ([1, 2], "must be a colour"),
        ([1, 2, 256], r"color\[2\]: .* the nearest is 255"),
        ({"x": 0.3, "y": 0}, "color.y"),
        ({"x": 0.7, "y": 0.7}, "more than 1"),
        ({"x": 0.3}, "color.y: is missing"),
        (True, "must be a colour"),
        ("", "not a CSS colour"),
    ],
)
def test_a_bad_colour_is_refused_with_the_cause(typed, message):
    with pytest.raises(Invalid, match=message):
        notation.read(typed, "color")
