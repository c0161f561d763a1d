import copy
import json
import os

import pytest

from firmware.config.validate import validate
from firmware.text import jsontext
from support.configs import RICH, SAVED
from tungsten.config.edit import edit_output, write_whole

READING = {"g": {"x": 0.17, "y": 0.72}}


@pytest.mark.parametrize("form", SAVED)
def test_an_edit_changes_only_its_keys_and_can_be_undone_to_the_byte(form):
    edited = edit_output(SAVED[form], 0, {"tint": 4, "calibration": READING, "white_kelvin": None})
    expected = copy.deepcopy(RICH)
    expected["outputs"][0] |= {"tint": 4, "calibration": READING}
    assert validate(jsontext.parse(edited, "f")) == validate(expected)
    assert edit_output(edited, 0, {"tint": -2.5, "calibration": None}) == SAVED[form]


def test_a_key_is_found_in_any_case_and_any_place():
    data = b'{"name": "]}, \\"outputs\\": [", "Outputs": [{" Tint": 1,"pin":4 , "part":"x", "count": 1}]}'
    assert edit_output(data, 0, {"tint": 2}) == data.replace(b'Tint": 1', b'Tint": 2')
    assert json.loads(edit_output(data, 0, {"tint": None}))["Outputs"] == [
        {"pin": 4, "part": "x", "count": 1}
    ]


@pytest.mark.skipif(os.name == "nt", reason="needs links and permission bits")
def test_writing_keeps_a_link_and_the_files_privacy(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "config.json"
    real.touch(0o600)
    link.symlink_to(real)
    write_whole(link, b"new")
    assert link.is_symlink() and real.read_bytes() == b"new" and real.stat().st_mode & 0o777 == 0o600
    assert sorted(tmp_path.iterdir()) == [link, real]
