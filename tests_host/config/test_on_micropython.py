"""The validator, the JSON reader and the mixer give the same answers on MicroPython as here."""

import json

import numpy as np

from support.configs import BROKEN, RICH, SAVED, WRONG
from support.sheets import EVERY_LED
from tungsten.virtual import interpreter

PROGRAM = """
import json
from firmware.text import jsontext
from firmware.text.checks import Invalid
from firmware.color import dies, notation
from firmware.config.validate import validate
from firmware.led import parts

def verdict(data):
    try:
        return validate(jsontext.parse(data, "config.json"))
    except Invalid as error:
        return str(error)

def drives(name, bin):
    mixer = dies.mixer_for(parts.find(name, "part"), {"bin": bin} if bin else {})
    colors = ["1000K", "2700 k", "10000K", "#f80", "Teal", {"x": 0.1, "y": 0.8}]
    return [mixer.mix(notation.target(notation.read(color, "color"))) for color in colors]
"""


def on_both(expression, tree):
    names = {}
    exec(PROGRAM, names)
    here = json.loads(json.dumps(eval(expression, names)))
    # As on the board, early collections keep the results from being scattered all through the heap.
    script = f"import gc\ngc.threshold(65536)\n{PROGRAM}\nprint(json.dumps({expression}))"
    return json.loads(interpreter.run(script, tree)), here


def test_files_as_people_save_them(micropython_tree):
    there, here = on_both(f"[verdict(data) for data in {list(SAVED.values())}]", micropython_tree)
    assert there == here and {config["name"] for config in there} == {RICH["name"]}


def test_every_error_has_the_same_words(micropython_tree):
    files = [json.dumps(raw).encode() for raw, _, _ in WRONG] + [data for data, _ in BROKEN]
    there, here = on_both(f"[verdict(data) for data in {files}]", micropython_tree)
    assert there == here and all(isinstance(verdict, str) for verdict in there)


def test_every_cut_off_file_is_refused(micropython_tree):
    data = SAVED["escaped"]
    there, here = on_both(f"[verdict({data}[:end]) for end in range({len(data)})]", micropython_tree)
    assert there == here and all(verdict.startswith("config.json: line 1: ") for verdict in there)


def test_the_mixer(micropython_tree):
    there, here = on_both(f"[drives(*led) for led in {EVERY_LED}]", micropython_tree)
    assert np.allclose(there, here, atol=1e-9)
