import json
import re
from pathlib import Path

import pytest

from firmware.color import palettes
from firmware.engine import catalog
from firmware.store import files
from tungsten.testing.film import RGB, RGBW, config_for
from tungsten.virtual import interpreter


@pytest.mark.parametrize("name", catalog.names())
def test_it_is_sound(check_effect, name):
    check_effect(name)


def test_each_effect_has_a_test_of_its_own():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    assert len(catalog.names()) >= 30
    assert [name for name in catalog.names() if not re.search(rf"^def test_{name}_", sources, re.M)] == []


@pytest.mark.parametrize("part", [RGB, RGBW])
def test_the_palettes_are_valid_and_all_different(render_effect, part):
    stored = files.table("color/data/palettes.json")
    assert list(stored) == palettes.names()
    shown = set()
    for name, stops in stored.items():
        (frame,) = render_effect("gradient", palette=name, at_ms=[0], pixels=16, part=part)
        assert len(frame.lit) >= 14, name
        palettes.read(stops, name)
        shown.add(frame.wire)
    assert len(shown) == len(stored) >= 20


@pytest.mark.parametrize("name", files.table("control/starter.json"))
def test_a_starter_scene_gives_light(render_effect, name):
    assert render_effect(files.table("control/starter.json")[name], at_ms=[0, 4000]).light.any()


PLAY_ALL_TWICE = """
import gc, json, sys, uos
from board import hardware
# MicroPython keeps the path of each file that it imports, so the paths must be as short as the chip's.
uos.chdir(%r)
sys.path[:] = ["", ".frozen"]
hardware.frozen_ms, hardware.fast = 0, True
from firmware.text import report
from firmware.config.validate import parts_of, validate
from firmware.engine import catalog
from firmware.engine.assemble import make_engine
from firmware.control.director import Director

config = validate(%r)
engine = make_engine(config, parts_of(config))
director = Director(engine)

def play(name):
    director.command({"effect": name, "transition_ms": 200})
    for _ in range(8):
        hardware.frozen_ms += 50
        engine.step()

def settled():
    play("solid")
    gc.collect()
    return gc.mem_alloc()

def heap():
    # A stale pointer on the C stack can keep garbage alive, and would flatter the first reading.
    return min(settled() for _ in range(4))

def play_all():
    for name in catalog.names():
        play(name)

start = heap()
play_all()
once = heap()
play_all()
twice = heap()
left = [name for name in sys.modules if name.startswith("effects.")]
print(json.dumps([once - start, twice - start, left, report.last_error]))
"""


def test_the_heap_comes_back_after_every_effect_has_played_twice(micropython_tree):
    printed = interpreter.run(PLAY_ALL_TWICE % (str(micropython_tree), config_for(300)), micropython_tree)
    once, twice, still_loaded, error = json.loads(printed)
    print(f"the heap grew by {once} B after one round and {twice} B after two")
    assert (still_loaded, error) == ([], None)
    assert twice <= 4096
    # What the first round keeps is names, which the second finds already there.
    assert twice - once <= 256
