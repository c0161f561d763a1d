"""The rules that every command follows, a case at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware.control import salvage
from firmware.engine import catalog
from firmware.store import files
from firmware.text import report
from firmware.text.checks import Invalid
from support import judge
from support.sheets import one_output
from tungsten.virtual.rig import Rig

WARM = "SK6812MINIRGBW-WS"
RED = bytes([0, 255, 0, 0])
STARTERS = files.table("control/starter.json")


def lit(scene, **keys):
    rig = Rig(one_output(WARM, **{"count": 30, **keys}) | {"zones": {"shelf": {"count": 10}}})
    rig.play(scene)
    rig.step()
    return rig


def mean(rig, ms):
    return judge.pixels(rig.step(ms)[0], 4).mean(axis=0)


@pytest.mark.parametrize("change", [{"on": False}, {"brightness": 9}, {"color": "blue"}], ids=str)
@pytest.mark.parametrize("first_ms, second_ms", [(6_553_000, 400), (400, 10_000)])
def test_the_newest_commands_transition_wins(change, first_ms, second_ms):
    target = mean(lit({"color": "red"} | change), 0)
    rig = lit({"color": "red"})
    rig.command(change | {"transition_ms": first_ms})
    rig.step(100)
    rig.command(change | {"transition_ms": second_ms})
    assert np.abs(mean(rig, second_ms / 2) - target).max() > 5
    assert (mean(rig, second_ms / 2) == target).all()


steady = st.fixed_dictionaries(
    {
        "color": st.lists(st.sampled_from([0, 20, 255]), min_size=4, max_size=4),
        "brightness": st.integers(0, 255),
    }
)


@settings(max_examples=40)
@given(
    st.sampled_from([100_000, 200]),
    st.lists(st.tuples(steady, st.sampled_from([2, 6, 10])), min_size=2, max_size=4),
)
def test_a_fade_never_passes_outside_its_ends(budget, changes):
    rig = lit(changes[0][0], budget=budget)
    for change, frames in changes[1:]:
        ends = mean(rig, 0), mean(lit(change, budget=budget), 0)
        rig.command(change | {"transition_ms": 1000})
        for _ in range(frames):
            shown = mean(rig, 100)
            assert (np.min(ends, axis=0) - 0.5 <= shown).all() and (shown <= np.max(ends, axis=0) + 0.5).all()


def test_both_pictures_keep_moving_when_a_fade_is_given_a_new_time():
    rig = lit({"effect": "rainbow"})
    rig.command({"effect": "solid", "color": "black", "transition_ms": 1000})
    rig.step(100)
    rig.command({"transition_ms": 10_000_000})
    assert np.abs(np.diff([list(rig.step(500)[0]) for _ in range(2)], axis=0)).max() > 20


@pytest.mark.parametrize("name", STARTERS)
def test_a_picked_colour_shows_whatever_was_playing(name):
    rig = lit(STARTERS[name] | {"zones": {"shelf": {"effect": "fire"}}})
    rig.command({"color": "red", "brightness": 255, "pick": True, "transition_ms": 0})
    shown = judge.pixels(rig.step(130)[0], 4)
    assert shown[:, 0].all() and not shown[:, 1:].any()


@pytest.mark.parametrize("effect", catalog.names())
def test_a_picked_colour_keeps_only_an_effect_that_draws_in_it(effect):
    seen = []
    for color in ("red", "blue"):
        rig = lit({"effect": effect, "color": color})
        seen.append([rig.step(330) for _ in range(40 if effect == "lightning" else 6)])
    rig.command({"color": "lime", "pick": True})
    assert rig.director.snapshot()["effect"] == (effect if seen[0] != seen[1] else "solid")


def test_a_picked_effect_has_no_layers_and_a_plain_change_keeps_them():
    rig = lit(STARTERS["Party"])
    rig.command({"effect": "solid", "color": "red", "transition_ms": 0})
    assert rig.director.snapshot()["layers"]
    rig.command({"effect": "solid", "pick": True, "transition_ms": 0})
    assert {rig.step(70)[0] for _ in range(20)} == {RED * 30}


@pytest.mark.parametrize("on", [True, "toggle"])
def test_brightness_0_is_off_and_on_gives_light(on):
    rig = lit({"color": "red", "brightness": 0})
    assert rig.director.snapshot()["on"] is False
    rig.command({"on": on})
    assert rig.step(400) == [RED * 30] and rig.director.snapshot()["on"] is True


def test_on_gives_light_after_black():
    rig = lit({"color": "#000"})
    rig.command({"on": True})
    assert rig.step(400) == lit({}).wire


@pytest.mark.parametrize("switched_off_midway", [False, True])
def test_a_look_that_has_faded_to_nothing_leaves_a_steady_light_for_the_next_on(switched_off_midway):
    rig = lit(STARTERS["Wind down"])
    rig.command({"on": not switched_off_midway})
    rig.step(1000)
    rig.step(2_000_000)
    rig.command({"on": True})
    assert rig.step(400) == rig.step(2_000_000) == lit({"brightness": 200}).wire


def test_a_look_can_start_part_of_the_way_in():
    rig = lit({"color": "red"})
    rig.command({"effect": "sunrise", "seconds": 100, "elapsed_ms": 40_000, "transition_ms": 0})
    assert rig.step() == lit({"effect": "sunrise", "seconds": 100}).step(40_000)


@pytest.mark.parametrize("name", STARTERS)
def test_a_state_that_is_posted_back_changes_nothing(name):
    rig, untouched = lit({"color": "red"}), lit({"color": "red"})
    for each in (rig, untouched):
        each.command(STARTERS[name] | {"duration_ms": 0, "transition_ms": 5000})
        each.director.lasting["scene"] = name
        each.step(1000)
    rig.command(rig.director.snapshot())
    assert rig.director.lasting == untouched.director.lasting and rig.step(1000) == untouched.step(1000)
    rig.command(rig.director.snapshot() | {"brightness": 7})
    assert rig.director.lasting == untouched.director.lasting | {"brightness": 7}


def test_what_cannot_be_done_is_shown_and_does_not_take_the_rest_with_it():
    rig = lit({"on": False})
    wishes = {"on": True, "brightness": 200, "effect": "disco", "mirrors": 3, "color": "red"}
    assert salvage.command(rig.director, wishes).field == "effect" and "disco" in report.last_error
    state = rig.director.snapshot()
    assert [state[key] for key in ("on", "brightness", "effect", "color")] == [True, 200, "solid", "red"]
    for refused in ({"effect": "disco", "pick": True}, {"on": False, "brightness": 999}):
        with pytest.raises(Invalid):
            salvage.command(rig.director, refused)
        assert rig.director.snapshot() == state
    rig.command({"effect": "comet"})
    assert "disco" not in (report.last_error or "")


def test_a_broken_effects_error_goes_once_it_is_mended(tmp_path):
    report.forget_all()
    report.error("an older trouble", "other")
    rig = Rig(one_output(WARM), effects=tmp_path)
    for body, error in (("1 // 0", "ZeroDivisionError"), ("canvas.fill(canvas.color)", "an older trouble")):
        (tmp_path / "mine.py").write_text(f"def draw(canvas):\n    {body}\n")
        rig.play({"effect": "mine"})
        rig.step()
        assert error in report.last_error
    report.mended("other")
    assert report.last_error is None
