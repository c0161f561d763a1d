"""Clients store effects and palettes by number, so the numbers of the first release stand."""

from types import SimpleNamespace

from firmware.engine import catalog
from firmware.net.wled import facade

RELEASED_EFFECTS = """solid alert aurora balls bands breathe candle chase color_waves comet cradle daylight drip
    filament fire fireflies fireplace fireworks glitter gradient lightning meteors noise ocean pendulums plasma
    progress pulse rainbow ripples scanner sunrise sunset television test_pattern timer twinkle wipe"""
RELEASED_PALETTES = """default flame embers filament dawn dusk kelvin daylight screen rainbow fire gas lava ocean
    lagoon ice aurora nebula neon tropical forest autumn blossom pastel fairy festival holly pumpkin traffic"""


def listed(numbered):
    return [numbered.name(number) for number in range(numbered.count)]


def test_the_released_numbers_stand():
    """If this fails for a new effect, add it to `LATER_EFFECTS`. A new palette goes last in its file."""
    numbers = facade.Facade(SimpleNamespace())
    assert listed(numbers.effects) == RELEASED_EFFECTS.split() + list(facade.LATER_EFFECTS)
    assert listed(numbers.palettes)[: len(RELEASED_PALETTES.split())] == RELEASED_PALETTES.split()


def test_a_later_effect_goes_after_a_project_s_own_which_are_sorted_in(monkeypatch):
    monkeypatch.setattr(catalog, "names", lambda: ["alert", "brand_new", "mine", "solid", "wipe", "zebra"])
    monkeypatch.setattr(facade, "LATER_EFFECTS", ("brand_new",))
    effects = facade.Facade(SimpleNamespace()).effects
    assert listed(effects) == ["solid", "alert", "mine", "wipe", "zebra", "brand_new"]
