"""What the engine shares, and what it lets go of."""

import gc
import sys
import weakref

from firmware.engine import catalog
from tungsten.virtual.rig import Rig


def test_outputs_of_the_same_leds_share_a_mixer_and_a_table():
    parts = {4: "WS2812B", 5: "SK6812RGBW-NW", 13: "WS2812B"}
    rig = Rig({"outputs": [{"pin": pin, "part": part, "count": 5} for pin, part in parts.items()]})
    rig.play({"effect": "rainbow"})
    for first, other, alike in (rig.engine.mixers, [table for _, table in rig.engine.picture.tables]):
        assert first is alike and first is not other


def test_an_effect_is_let_go_when_no_picture_uses_it():
    rig = Rig({"outputs": [{"pin": 4, "part": "WS2812B", "count": 5}]})
    rig.play({"effect": "comet"})
    comet = weakref.ref(catalog.module("comet"))
    rig.play({"effect": "solid"})
    gc.collect()
    assert comet() is None and "effects.comet" not in sys.modules
