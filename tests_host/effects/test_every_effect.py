import json
import re
from pathlib import Path

import pytest

from firmware.color import named_palettes, palettes
from firmware.engine import catalog
from firmware.store import files
from tungsten.testing.film import RGB, RGBW, config_for


@pytest.mark.parametrize("name", catalog.names())
def test_it_is_sound(check_effect, name):
    check_effect(name)


def test_each_effect_has_a_test_of_its_own():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    assert len(catalog.names()) >= 30
    assert [name for name in catalog.names() if not re.search(rf"^def test_{name}_", sources, re.M)] == []


@pytest.mark.parametrize("part", [RGB, RGBW])
def test_the_palettes_are_valid_and_all_different(render_effect, part):
    stored = json.loads(b"{%s}" % b",".join(named_palettes.MEMBERS))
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


def test_the_heap_comes_back_after_every_effect_has_played_twice(simulator):
    board = simulator(config_for(300))

    def heap_after(names):
        for name in (*names, "solid"):
            board.client.post("/api/state", {"effect": name, "transition_ms": 200})
            board.order("hurry", 400)
        return board.live_heap()

    names = [effect["name"] for effect in board.client.get("/api/effects")]
    start, once, twice = heap_after([]), heap_after(names), heap_after(names)
    print(f"the heap grew by {once - start} B after one round and {twice - start} B after two")
    assert board.client.get("/api/status")["error"] is None
    # In the chip's bytes, which are half the host's.
    assert twice - start <= 2048 and twice - once <= 128
