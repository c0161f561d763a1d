import numpy as np
import pytest

from firmware.color.lightness import FULL_GAIN, gain, lightness
from support import judge
from support.judge import colour
from support.sheets import EVERY_LED, one_output
from tungsten.virtual.rig import Rig

WARM = ("SK6812MINIRGBW-WS", "K1-A")
TWO_PERCENT = 32
W_ONLY = [0, 0, 0, 255]


def frames(rig, count, ms):
    """Axes: frame, pixel, die."""
    return np.array([judge.pixels(rig.step(ms)[0], len(rig.strips[0].letters)) for _ in range(count)])


def test_brightness_is_even_in_cie_lightness():
    shares = np.array([gain(lightness(brightness)) / FULL_GAIN for brightness in range(1, 256)])
    assert shares[[0, TWO_PERCENT - 1, -1]] == pytest.approx([1 / 255, 0.02, 1], rel=0.02)
    seen = colour.lightness(shares * 100)
    assert seen == pytest.approx(np.linspace(seen[0], 100, 255), abs=0.05)


@pytest.mark.parametrize("part, bin", EVERY_LED)
def test_a_white_keeps_its_colour_down_to_two_percent(part, bin):
    rig, model = Rig(one_output(part, bin)), judge.nominal_dies(part, bin)
    for kelvin in (2000, 2700, 4000, 6500, 10000):
        for brightness in (TWO_PERCENT, 45, 100):
            rig.play({"color": kelvin, "brightness": brightness})
            shown = judge.xy(model, frames(rig, 1, 16).mean(axis=(0, 1)))
            assert judge.distance(shown, judge.black_body(kelvin)) < 0.004


@pytest.mark.parametrize("fps", [30, 60, 100, 200])
def test_the_average_of_64_frames_holds_at_any_frame_rate(fps):
    rig = Rig(one_output("SK6805E", fps=fps))
    rig.play({"color": 2200, "brightness": TWO_PERCENT})
    shown = judge.xy(judge.nominal_dies("SK6805E"), frames(rig, 64, 1000 / fps).mean(axis=(0, 1)))
    assert judge.distance(shown, judge.black_body(2200)) < 0.004


def test_without_dither_every_pixel_is_alike_and_the_colour_drifts():
    rig = Rig(one_output("SK6805E", fps=200) | {"dither": False})
    rig.play({"color": 2200, "brightness": TWO_PERCENT})
    sent = frames(rig, 8, 5)
    assert (sent == sent[0, 0]).all()
    assert judge.distance(judge.xy(judge.nominal_dies("SK6805E"), sent[0, 0]), judge.black_body(2200)) > 0.01


@pytest.mark.parametrize(
    "fps, count, cycle", [(60, 60, 1), (99, 60, 1), (100, 60, 2), (200, 60, 4), (200, 600, 1)]
)
def test_dither_in_time_repeats_at_50_hz_or_more(fps, count, cycle):
    rig = Rig(one_output(*WARM, count=count, fps=fps))
    rig.play({"color": 4000, "brightness": 40})
    sent = [rig.step(1000 / fps)[0] for _ in range(8)]
    assert len(set(sent)) == cycle and sent[cycle:] == sent[:-cycle]


@pytest.mark.parametrize(
    "keys",
    [{}, {"count": 1}, {"dither": False}, {"budget": 150}, {"budget": 100, "dither": False}],
    ids=str,
)
@pytest.mark.parametrize("color", ["2700K", "6500K", "#0000ff"])
def test_every_brightness_gives_light_and_more_is_never_dimmer(color, keys):
    rig, model = Rig(one_output(*WARM, **{"count": 30, **keys})), judge.nominal_dies(*WARM)
    rig.play({"color": color})
    light = []
    for brightness in range(256):
        rig.command({"brightness": brightness, "transition_ms": 0})
        light.append(judge.pixels(rig.step(16)[0], 4).sum(axis=0) @ model[:, 2])
    assert light[0] == 0 and light[1] > 0
    assert (np.diff(light) >= 0).all()


@pytest.mark.parametrize("fps", [60, 200])
@pytest.mark.parametrize("change", [{"on": False}, {"brightness": 0}, {"color": "black"}])
def test_a_finished_fade_out_is_exactly_zero(change, fps):
    rig = Rig(one_output(*WARM, fps=fps))
    rig.play({"color": 5000})
    rig.step()
    rig.command(change | {"transition_ms": 500})
    assert frames(rig, 5, 100)[0].any()
    assert not frames(rig, 8, 5).any()


@pytest.mark.parametrize("reverse", [False, True])
def test_dither_never_lights_a_dark_pixel(reverse):
    zones = {"lit": {"start": 7, "count": 9}}
    rig = Rig(one_output(*WARM, count=23, fps=200, reverse=reverse) | {"zones": zones})
    for brightness in (1, 17, 90, 255):
        rig.play({"color": "black", "zones": {"lit": {"color": 5000}}, "brightness": brightness})
        sent = frames(rig, 4, 5)
        assert sent[:, 7:16].any(axis=2).all()
        assert not sent[:, :7].any() and not sent[:, 16:].any()


@pytest.mark.parametrize("fps, rising", [(10, True), (25, False), (60, True), (120, False)])
def test_a_30_second_fade_has_no_step_or_stall(fps, rising):
    rig = Rig(one_output(*WARM, count=20, fps=fps))
    rig.play({"color": W_ONLY, "on": not rising})
    rig.step()
    rig.command({"on": rising, "transition_ms": 30_000})
    sent = frames(rig, 30 * fps + 1, 1000 / fps)
    assert not sent[..., :3].any()

    seen = colour.lightness(sent[..., 3].mean(axis=1) / 255 * 100)
    seen = seen if rising else 100 - seen
    # One unit of L* is about the least difference that the eye can tell.
    assert seen == pytest.approx(np.minimum(np.arange(1, len(seen) + 1) / (0.3 * fps), 100), abs=0.25)
    fifth = fps // 5
    assert (seen[fifth:] > seen[:-fifth]).all()


def test_cross_fading_white_alone_with_black_lights_no_other_die():
    rig = Rig(one_output(*WARM, count=10, white_kelvin=3000))
    for start, end in [("black", "3000K"), ("3000K", "black")]:
        rig.play({"color": start})
        rig.step()
        rig.command({"color": end, "transition_ms": 1000})
        sent = frames(rig, 50, 20)
        assert len(set(sent[:, 0, 3])) > 30 and not sent[..., :3].any()


def test_a_cross_fade_between_whites_moves_one_way():
    rig, model = Rig(one_output(*WARM, count=30)), judge.nominal_dies(*WARM)
    rig.play({"color": 2000})
    rig.step()
    rig.command({"color": 10000, "transition_ms": 2000})
    steps = np.diff(judge.xy(model, frames(rig, 100, 20).mean(axis=1))[:, 0])
    assert steps.max() < 0.0001 and steps.min() > -0.01 and steps.sum() < -0.2
