import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware.text import jsontext
from firmware.text.checks import Invalid
from support.configs import BROKEN

values = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**20), 10**20) | st.floats(-1e30, 1e30) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3),
    max_leaves=8,
)


@given(values, st.booleans(), st.sampled_from(["utf-8", "utf-8-sig"]))
def test_it_reads_what_python_writes(value, escaped, encoding):
    assert jsontext.parse(json.dumps(value, ensure_ascii=escaped).encode(encoding), "f") == value


@pytest.mark.parametrize("data, line", BROKEN, ids=lambda value: repr(value)[:30])
def test_a_syntax_error_names_its_line(data, line):
    with pytest.raises(Invalid, match=f"^config.json: line {line}: "):
        jsontext.parse(data, "config.json")


@settings(max_examples=300)
@given(st.integers(0, 58), st.sampled_from(["", *'{}[],:"\\u0-.e \n']))
def test_a_damaged_file_is_refused_unless_python_reads_it_too(at, mark):
    sound = '{"a": [1, -2.5e3, true], "bb": {"c": "x\\n\\u00e9"}, "": null}'
    text = sound[:at] + mark + sound[at + 1 :]
    try:
        expected = json.loads(re.sub(r'(?<=["\de]),(?=\s*[]}])', "", text))
    except ValueError:
        with pytest.raises(Invalid):
            jsontext.parse(text.encode(), "f")
    else:
        assert jsontext.parse(text.encode(), "f") == expected


def test_half_a_utf16_pair_is_refused():
    with pytest.raises(Invalid, match="neither UTF-8 nor UTF-16"):
        jsontext.parse('"\ud83d"'.encode("utf-16", "surrogatepass"), "f")


@pytest.mark.parametrize(
    "escape", [r"\ud83d", r"\ude00", r"\ud83d\u0041", r"\ud83d\n", r"\u12", r"\u+123", r"\u1_23", r"\x41"]
)
def test_an_escape_that_is_no_character_is_refused(escape):
    with pytest.raises(Invalid, match="^f: line 1: "):
        jsontext.parse(f'["{escape}", "more"]'.encode(), "f")
