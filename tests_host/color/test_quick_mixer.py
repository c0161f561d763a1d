from array import array

import numpy as np
import pytest

from firmware.color import dies, notation, palette_table, palettes
from firmware.color.quick_mixer import QuickMixer
from firmware.color.table import FULL, STEPS
from firmware.led import parts
from support.sheets import EVERY_LED

WIRE_STEP = FULL / 255
CORNERS = ["#010101", "#ffffff", "#ff0101", "#000000", "#0000ff", "#0101ff", "#01ff01", "#ffff01", "#000100"]
WHITES = ["embers", "filament", "dawn", "dusk", "kelvin", "daylight", "fairy"]


def mixer_for(part, bin, **keys):
    return dies.mixer_for(parts.find(part, "part"), keys | ({"bin": bin} if bin else {}))


def filled(palette, mixer, level=1.0):
    """Each entry's R, G, B and W."""
    table = array("H", bytes(8 * (STEPS + 1)))
    palette_table.fill(memoryview(table), palettes.placed(palette, False), mixer, level)
    return np.array(table, int).reshape(-1, 4)[:, [1, 0, 2, 3]]


def uv_and_luminance(drives, mixer):
    xyz = drives[:, : len(mixer.dies)] @ [dies.to_xyz(die) for die in mixer.dies]
    return xyz[:, :2] * [4, 9] / (xyz @ [1, 15, 3])[:, None], xyz[:, 1]


@pytest.mark.parametrize("part, bin", EVERY_LED[::2])
@pytest.mark.parametrize("primaries, level", [("led", 1.0), ("srgb", 0.6)])
def test_rgb_palettes_are_what_the_exact_mixer_would_make(monkeypatch, part, bin, primaries, level):
    mixer = mixer_for(part, bin, primaries=primaries)
    in_rgb = [name for name in palettes.names() if "K" not in str(palettes.stops_of(name))] + [CORNERS]
    quick = np.array([filled(palette, mixer, level) for palette in in_rgb])
    monkeypatch.setattr(QuickMixer, "put_between", lambda *arguments: False)
    exact = np.array([filled(palette, mixer, level) for palette in in_rgb])
    assert 0 < np.abs(quick - exact).max() < WIRE_STEP / 2
    assert quick.max() == pytest.approx(level * FULL, abs=2) and quick.max() <= FULL


@pytest.mark.parametrize("part, bin", EVERY_LED[::2])
def test_every_entry_of_a_palette_of_whites_is_near_its_own_exact_mix(part, bin):
    """The brightness peaks sharply at the white die's own temperature, and a straight line cuts that peak."""
    mixer = mixer_for(part, bin)
    for name in WHITES:
        places, colors = zip(*palettes.stops_of(name))
        per_kelvin = [1 / notation.target(color)[0] for color in colors]
        kelvins = 1 / np.interp(range(STEPS + 1), np.round(np.array(places) * STEPS / 100), per_kelvin)
        exact = FULL * np.array([mixer.mix((kelvin,)) for kelvin in kelvins])
        (uv, luminance), (true_uv, true_luminance) = (
            uv_and_luminance(drives, mixer) for drives in (filled(name, mixer), exact)
        )
        assert np.hypot(*(uv - true_uv).T).max() < 0.002, name
        assert np.abs(luminance / true_luminance - 1).max() < 0.17, name
