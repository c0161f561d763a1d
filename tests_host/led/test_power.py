import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.config.validate import validate
from firmware.text.checks import Invalid
from support import judge
from support.sheets import OPSCO, one_output
from support.waiting import eventually
from tungsten.virtual.rig import Rig

WARM = "SK6812MINIRGBW-WS"
PARALLEL = [WARM, "SK5812", "SK6805E", "SKC6812RV"]
EVERYTHING = [255, 255, 255, 255]


def drawn(rig):
    """Each output's mA, from the bytes on its wire and the sheet."""
    currents = []
    for output, wire in zip(rig.config["outputs"], rig.wire):
        sheet = OPSCO[output["part"]]
        lit = judge.pixels(wire, len(sheet.order)).sum(axis=0) @ sheet.milliamps / 255
        currents.append(lit + sheet.idle * output["count"])
    return currents


def limited(rig):
    return any(supply.limited for supply in rig.engine.supplies)


scenes = st.fixed_dictionaries(
    {
        "effect": st.sampled_from(["solid", "breathe", "rainbow", "comet", "candle"]),
        "color": st.lists(st.integers(0, 255), min_size=3, max_size=4) | st.just(EVERYTHING),
        "brightness": st.integers(0, 255) | st.just(255),
        "transition_ms": st.sampled_from([0, 300]),
    }
)


@given(
    st.lists(st.tuples(st.sampled_from(PARALLEL), st.integers(1, 40), st.booleans()), min_size=1, max_size=3),
    st.integers(10, 500),
    st.sampled_from([60, 240]),
    st.lists(scenes, min_size=1, max_size=3),
)
def test_no_frame_exceeds_the_budget_and_a_limited_one_at_full_brightness_uses_it(
    strips, spare, fps, changes
):
    budget = int(sum(OPSCO[part].idle * count + 5 for part, count, _ in strips)) + spare
    outputs = [
        {"pin": 12 + at, "part": part, "count": count, "dither": dither, "driver": "bitstream"}
        for at, (part, count, dither) in enumerate(strips)
    ]
    rig = Rig({"max_milliamps": budget, "fps": fps, "outputs": outputs})
    for change in changes:
        rig.command(change)
        for _ in range(6):
            rig.step(70)
            assert sum(drawn(rig)) <= budget
        rig.command({"brightness": 255, "transition_ms": 0})
        for _ in range(6):
            rig.step(70)
            assert (0.9 * budget if limited(rig) else 0) <= sum(drawn(rig)) <= budget


@pytest.mark.parametrize("color", ["2700K", "6500K", EVERYTHING])
def test_the_brightnesses_span_the_light_that_the_supply_allows(color):
    light = {}
    for budget in (100_000, 500):
        rig = Rig(one_output(WARM, budget=budget))
        rig.play({"color": color})
        light[budget] = []
        for brightness in (1, 64, 140, 200, 254, 255):
            rig.command({"brightness": brightness, "transition_ms": 0})
            light[budget].append(sum(rig.step(16)[0]))
    ample, weak = np.array(light[100_000]), np.array(light[500])
    assert limited(rig) and (np.diff(weak) > 0).all() and weak[0] == ample[0]
    assert (weak - weak[0]) / np.ptp(weak) == pytest.approx((ample - ample[0]) / np.ptp(ample), abs=0.01)


def test_a_dimmed_effect_keeps_its_swing_on_a_weak_supply():
    swings = []
    for budget in (100_000, 300):
        rig = Rig(one_output(WARM, budget=budget))
        rig.play({"effect": "breathe", "period": 1000, "brightness": 60})
        light = np.array([sum(rig.step(50)[0]) for _ in range(40)][20:])
        swings.append(light / light.max())
    assert limited(rig) and swings[1] == pytest.approx(swings[0], abs=0.06)


@pytest.mark.parametrize("dither", [True, False])
@pytest.mark.parametrize("count, budget", [(1, 20), (60, 500), (1000, 500), (4096, 1300), (4096, 150_000)])
def test_all_dies_at_full_are_held_to_the_budget(count, budget, dither):
    rig = Rig(one_output(WARM, count=count, budget=budget, dither=dither))
    rig.play({"color": EVERYTHING})
    rig.step()
    assert limited(rig) and 0.9 * budget <= drawn(rig)[0] <= budget
    assert rig.engine.outputs[0].milliamps() == pytest.approx(drawn(rig)[0])


@pytest.mark.parametrize("milliamps", [1, 3, 5, 6.4, 60])
def test_a_part_of_any_current_uses_the_budget(milliamps):
    budget = int(milliamps * 60)
    own = {"mine": {"milliamps": milliamps, "idle_milliamps": 0}}
    rig = Rig(one_output("mine", budget=budget) | {"parts": own})
    rig.play({"effect": "rainbow"})
    for _ in range(20):
        assert 0.9 * budget <= sum(rig.step(100)[0]) / 255 * milliamps <= budget


def test_the_default_budget_suits_usb():
    rig = Rig({"outputs": [{"pin": 4, "part": WARM, "count": 144}]})
    rig.play({"color": "white"})
    rig.step()
    assert 450 <= drawn(rig)[0] <= 500


def test_a_frame_that_fits_is_left_alone():
    rig = Rig(one_output(WARM, budget=520))
    rig.play({"color": "red"})
    assert rig.step() == [bytes([0, 255, 0, 0]) * 60] and not limited(rig)
    rig.play({"color": [0, 0, 0, 255]})
    rig.step()
    assert limited(rig)


@pytest.mark.parametrize("dither", [True, False])
@pytest.mark.parametrize("color", ["2200K", "6500K", "#ff8800", "teal"])
def test_a_limited_frame_keeps_its_hue(color, dither):
    model, shown = judge.nominal_dies(WARM), []
    for budget in (100_000, 60):
        rig = Rig(one_output(WARM, budget=budget, dither=dither))
        rig.play({"color": color})
        shown.append(judge.xy(model, judge.pixels(rig.step()[0], 4).mean(axis=0)))
    assert limited(rig) and judge.distance(*shown) < 0.002


@pytest.mark.parametrize("effect", ["solid", "rainbow", "comet"])
def test_a_steady_zone_does_not_pump_beside_a_moving_one(effect):
    zones = {"moving": {"start": 50}}
    rig = Rig(one_output(WARM, budget=400) | {"zones": zones})
    rig.play({"color": [0, 0, 0, 255], "zones": {"moving": {"effect": effect, "color": "blue"}}})
    steady = np.array([judge.pixels(rig.step(50)[0], 4)[:50, 3].mean() for _ in range(200)])
    assert limited(rig)
    assert np.ptp(steady[100:]) <= 0.1


def test_the_light_comes_back_when_the_load_falls():
    rig = Rig(one_output(WARM, budget=600))
    rig.play({"color": EVERYTHING})
    rig.step()
    rig.command({"color": "red", "transition_ms": 200})
    for _ in range(12):
        rig.step(20)
    assert rig.wire == [bytes([0, 255, 0, 0]) * 60] and not limited(rig)


def test_outputs_share_the_main_budget_or_have_their_own():
    outputs = [{"pin": pin, "part": "SK5812", "count": 50} for pin in (12, 13, 14, 15)]
    outputs[2]["max_milliamps"], outputs[3]["max_milliamps"] = 200, 3000
    rig = Rig({"max_milliamps": 1000, "outputs": outputs})
    rig.play({"color": EVERYTHING})
    first, second, _, ample = rig.step()
    currents = drawn(rig)
    assert first == second and 900 <= sum(currents[:2]) <= 1000
    assert 180 <= currents[2] <= 200
    assert set(ample) == {255}


def test_a_budget_below_the_idle_draw_is_an_error():
    with pytest.raises(Invalid, match="^max_milliamps: 500 mA is below the 600.0 mA"):
        validate({"outputs": [{"pin": 4, "part": "WS2812B", "count": 600}]})
    with pytest.raises(Invalid, match=r"^outputs\[0\].max_milliamps: 17 mA is below the 17.4 mA"):
        validate(one_output(WARM, max_milliamps=17))


def test_a_series_string_is_outside_the_limiter():
    outputs = [{"pin": 4, "part": "SK6851N", "count": 90}, {"pin": 5, "part": "SK5812", "count": 60}]
    rig = Rig({"outputs": outputs})
    rig.play({"color": EVERYTHING})
    assert set(rig.step()[0]) == {255}
    assert 450 <= drawn(rig)[1] <= 500
    assert rig.engine.outputs[0].milliamps() == 0


def test_status_reports_the_current_and_the_limiting(simulator):
    board = simulator(one_output(WARM, budget=600))
    for color, is_limited, low, high in [(EVERYTHING, True, 540, 600), ("red", False, 497, 498)]:
        board.client.post("/api/state", {"color": color, "brightness": 255, "transition_ms": 0})

        def reported(is_limited=is_limited, low=low, high=high):
            status = board.client.get("/api/status")
            return status["limited"] == is_limited and low <= status["milliamps"] <= high

        eventually(reported)
