import copy
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware.config import outputs, own_parts, validate
from firmware.text import jsontext
from firmware.text.checks import Invalid
from support.configs import RICH, SAVED, WRONG
from tungsten.paths import DEVICE_ROOT
from tungsten.virtual.rig import Rig


def test_defaults_are_filled_in():
    config = validate.validate({"outputs": [{"pin": 4, "part": "ws2812b", "count": 9}], "fps": None})
    assert (config["chip"], config["max_milliamps"], config["fps"]) == ("esp32", 500, 60)
    plain = {"order": "GRB", "reverse": False, "dither": True, "driver": "auto", "bit_ns": 1250}
    assert config["outputs"] == [{"pin": 4, "part": "WS2812B", "count": 9} | plain]


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_same_config(form):
    assert validate.validate(jsontext.parse(SAVED[form], "config.json")) == validate.validate(RICH)


@pytest.mark.parametrize("raw, field, words", WRONG, ids=[f"{field} {words}" for _, field, words in WRONG])
def test_an_error_names_the_field_and_the_cause(raw, field, words):
    with pytest.raises(Invalid) as caught:
        validate.validate(raw)
    message = str(caught.value)
    assert message.startswith(field + ": " if field else "") and words in message and "\n" not in message


def test_the_chip_in_hand_outranks_the_configs():
    with pytest.raises(Invalid, match="6 is wired to the flash on the esp32;"):
        validate.validate(RICH, "esp32")


def test_an_amber_white_that_was_not_measured_is_not_held_against_other_readings():
    green = {"g": {"x": 0.11, "y": 0.66}}
    Rig({"outputs": [{"pin": 4, "part": "SK6812MINIRGBW-AB", "count": 1, "calibration": green}]})


def places(value):
    """Every (container, key) in a config."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], (dict, list)):
            yield from places(value[key])


ODD = [
    None,
    True,
    0,
    -1,
    3,
    0.5,
    1e30,
    "",
    " ",
    "4",
    "inf",
    "%s",
    "é",
    [],
    [[]],
    [1, 2],
    {},
    {"x": 1},
    {"": {}},
]


@settings(max_examples=400)
@given(st.sampled_from(range(len(list(places(RICH))))), st.sampled_from(ODD))
def test_any_value_anywhere_is_refused_or_runs(place, odd):
    raw = copy.deepcopy(RICH)
    container, key = list(places(raw))[place]
    container[key] = odd
    try:
        validate.validate(raw)
    except Invalid as error:
        assert re.match(r"[a-z_]+\b.*: ", str(error))
    else:
        rig = Rig(raw)
        rig.play({"color": "3000K"})
        assert any(rig.step()[0])


def test_the_config_page_has_every_key_and_its_examples_pass():
    page = (DEVICE_ROOT / "docs/config.md").read_text(encoding="utf-8")
    for key in validate._KEYS + outputs._KEYS + own_parts._KEYS:
        assert f"`{key}`" in page, key
    examples = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    assert examples and all(validate.validate(json.loads(example)) for example in examples)
