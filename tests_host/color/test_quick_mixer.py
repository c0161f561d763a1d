import json
from array import array

import numpy as np
import pytest

from firmware.color import dies, named_palettes, palettes
from firmware.color.quick_mixer import QuickMixer
from firmware.color.table import FULL, STEPS
from firmware.led import parts
from support.sheets import EVERY_LED

WIRE_STEP = FULL / 255
CORNERS = ["#010101", "#ffffff", "#ff0101", "#000000", "#0000ff", "#0101ff", "#01ff01", "#ffff01", "#000100"]


def tables(mixer, level):
    found = []
    for palette in (*json.loads(named_palettes.JSON), CORNERS):
        table = array("H", bytes(8 * (STEPS + 1)))
        palettes.fill(memoryview(table), palette, False, mixer, level)
        found.append(table)
    return np.array(found, int)


@pytest.mark.parametrize("part, bin", EVERY_LED[::2])
@pytest.mark.parametrize("primaries, level", [("led", 1.0), ("srgb", 0.6)])
def test_palettes_are_what_the_exact_mixer_would_make(monkeypatch, part, bin, primaries, level):
    mixer = dies.mixer_for(parts.find(part, "part"), {"primaries": primaries} | ({"bin": bin} if bin else {}))
    quick = tables(mixer, level)
    monkeypatch.setattr(QuickMixer, "put_between", lambda *arguments: False)
    exact = tables(mixer, level)
    assert 0 < np.abs(quick - exact).max() < WIRE_STEP / 2
    assert quick.max() == pytest.approx(level * FULL, abs=2) and quick.max() <= FULL
