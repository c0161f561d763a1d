import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from firmware.color import cie, dies
from firmware.led import parts
from firmware.store import files
from support import judge
from support.judge import colour
from support.sheets import EVERY_LED, one_output
from tungsten.virtual.rig import Rig

KELVINS = range(2000, 10001, 250)
SOME = [
    ("SK6812MINIRGBW-WS", "K1-A"),
    ("SK6812MINIRGBW-AB", "AB"),
    ("SK6812MINIRGBW-BW", "BW-A"),
    ("SK5812", None),
]
D65 = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["D65"]


def mixer(part, bin=None, **keys):
    return dies.mixer_for(parts.find(part, "part"), keys | ({"bin": bin} if bin else {}))


@pytest.mark.parametrize("kelvin", [1000, 1700, 2000, 2700, 4000, 6500, 10000, 15000])
def test_the_locus_follows_plancks_law(kelvin):
    assert judge.distance(cie.kelvin_to_xy(kelvin), judge.black_body(kelvin)) < 0.0002


def test_the_wavelength_table_is_ohnos_model():
    for die, table in files.table("color/data/wavelengths.json").items():
        for at, point in enumerate(table["xy"]):
            nm = table["from_nm"] + at * table["step_nm"]
            assert point == pytest.approx(judge.die_xy(die, nm), abs=0.0003), (die, nm)


@pytest.mark.parametrize("part, bin", EVERY_LED)
def test_wire_bytes_hit_every_white(part, bin):
    model = judge.nominal_dies(part, bin)
    config = one_output(part, bin, count=20)
    config["outputs"].append(config["outputs"][0] | {"pin": 5, "count": 1, "dither": False})
    rig = Rig(config)
    for kelvin in KELVINS:
        rig.play({"color": f"{kelvin}K"})
        strip, (rounded,) = (judge.pixels(wire, len(model)) for wire in rig.step())
        target = judge.black_body(kelvin)
        assert judge.distance(judge.xy(model, [rounded, strip[0], strip.mean(0)]), target).max() < 0.002
        # Dither puts a single pixel up to a whole step out, so that the strip is exact.
        assert judge.distance(judge.xy(model, strip), target).max() < 0.003
        assert (strip.max(axis=1) == 255).all() and rounded.max() == 255


@pytest.mark.parametrize("part, bin", SOME[:3])
def test_no_mix_takes_more_of_its_light_from_white(part, bin):
    mix = mixer(part, bin)
    columns = colour.xyY_to_XYZ(mix.dies).T
    for kelvin in (1700, 2200, 3000, 4500, 10000):
        best = linprog([0, 0, 0, -1], A_eq=columns, b_eq=colour.xy_to_XYZ(cie.kelvin_to_xy(kelvin)))
        lumens = mix.mix((kelvin,)) * columns[1]
        assert lumens[3] / lumens.sum() == pytest.approx(best.x[3] * columns[1, 3], abs=0.001)


@pytest.mark.parametrize("part, bin", SOME[:3])
def test_the_white_dies_own_colour_is_white_alone(part, bin):
    mix = mixer(part, bin)
    assert mix.solve(mix.dies[3][:2]) == ([0, 0, 0, 1], True)


@pytest.mark.parametrize("part, bin", SOME)
def test_rgb_has_the_srgb_curve_the_leds_primaries_and_white_at_d65(part, bin):
    model, mix = judge.nominal_dies(part, bin), mixer(part, bin)
    to_xyz = colour.normalised_primary_matrix(model[:3, :2], D65)
    for rgb in [(255, 255, 255), (255, 136, 0), (128, 128, 128), (40, 200, 90), (9, 3, 5), (0, 0, 255)]:
        linear = colour.cctf_decoding(np.array(rgb) / 255, "sRGB")
        drive = mix.mix(rgb)
        assert judge.distance(judge.xy(model, drive), colour.XYZ_to_xy(to_xyz @ linear)) < 0.0003
        assert max(drive) == pytest.approx(linear.max())
    assert mix.mix((0, 0, 0)) == [0, 0, 0, 0]
    assert mix.mix((0, 255, 0)) == [0, 1, 0, 0]


@pytest.mark.parametrize("primaries", ["led", "srgb"])
@given(st.sampled_from(SOME[:3]), st.integers(0, 255), st.integers(1, 255), st.permutations(range(3)))
def test_a_fully_saturated_colour_uses_no_white(primaries, led, one, other, order):
    assert mixer(*led, primaries=primaries).mix([(0, one, other)[at] for at in order])[3] == 0


@given(st.sampled_from(SOME), st.floats(0, 1), st.floats(0.001, 1))
def test_any_point_gets_the_nearest_reachable_colour(led, x, y):
    x = min(x, 1 - y)
    mix = mixer(*led)
    model = np.array(mix.dies)
    drive, reached = mix.solve((x, y))
    missed = judge.distance(judge.xy(model, drive), (x, y))
    assert min(drive) >= 0 and max(drive) == pytest.approx(1)
    if reached:
        assert missed < 0.0003
    else:
        share, alone = np.linspace(0, 1, 400)[:, None], np.eye(len(model))
        pairs = np.concatenate([one * share + other * (1 - share) for one in alone for other in alone])
        assert 0 < missed <= judge.distance(judge.xy(model, pairs), (x, y)).min() + 0.0002


@pytest.mark.parametrize("part, bin", [*SOME, ("SK6812MINIRGBW-NW", "NC-A"), ("SK6812MINIRGBW-GW", "GE")])
def test_a_kelvin_sweep_is_monotonic_with_no_jump(part, bin):
    model, mix = judge.nominal_dies(part, bin), mixer(part, bin)
    drives = np.array([mix.mix((1e6 / mired,)) for mired in np.arange(588, 99, -0.5)])
    assert (np.diff(colour.xy_to_Luv_uv(judge.xy(model, drives))[:, 0]) < 0).all()
    # A slope doubles over a step twice as long, and a jump does not.
    assert np.abs(np.diff(drives, axis=0)).max() < 0.55 * np.abs(drives[2:] - drives[:-2]).max()


def test_srgb_primaries_make_different_parts_agree():
    for rgb in [(255, 0, 0), (0, 255, 0), (80, 80, 255), (255, 136, 0), (90, 200, 160)]:
        target = colour.XYZ_to_xy(colour.sRGB_to_XYZ(np.array(rgb) / 255))
        for part, bin in [("SK6812MINIRGBW-WS", "K1-A"), ("SK6805E", None), ("WS2812B", None)]:
            rig, model = Rig(one_output(part, bin, primaries="sRGB")), judge.nominal_dies(part, bin)
            rig.play({"color": rgb})
            shown = judge.xy(model, judge.pixels(rig.step()[0], len(model)).mean(0))
            assert judge.distance(shown, target) < 0.002, (part, rgb)


def test_srgb_blue_is_beyond_a_470_nm_die():
    assert not mixer(*SOME[0], primaries="srgb").solve((0, 0, 255))[1]


@pytest.mark.parametrize("tint", [-8, 5])
def test_tint_moves_whites_across_the_locus_and_keeps_their_kelvin(tint):
    model, mix = judge.nominal_dies(*SOME[0]), mixer(*SOME[0], tint=tint)
    for target, plain in [
        ((2700,), (2700, 0)),
        ((6000,), (6000, 0)),
        ((255,) * 3, judge.kelvin_and_duv(D65)),
    ]:
        kelvin, duv = judge.kelvin_and_duv(judge.xy(model, mix.mix(target)))
        assert kelvin == pytest.approx(plain[0], rel=0.01)
        assert duv == pytest.approx(plain[1] + tint / 1000, abs=0.0003)


def test_white_kelvin_stands_for_the_white_dies_colour():
    rig = Rig(one_output("SK6812RGBW-NW", count=1, white_kelvin="4300 k"))
    rig.play({"color": "4300K"})
    assert rig.step() == [bytes([0, 0, 0, 255])]


@pytest.mark.parametrize("seed", range(8))
def test_a_calibrated_strip_is_within_a_thousandth(seed):
    random = np.random.default_rng(seed)
    part, bin = [("SK6812MINIRGBW-WS", "K3-A"), ("SK6805E", None)][seed % 2]
    real = judge.nominal_dies(part, bin)
    real[:, :2] -= random.uniform(0, 0.008, (len(real), 2))
    real[1, 0] += 0.02
    real[:, 2] *= random.uniform(0.7, 1.3, len(real))
    readings = {die: dict(zip(("x", "y", "mcd"), row.tolist())) for die, row in zip("rgbw", real)}
    rig = Rig(one_output(part, bin, calibration=readings))
    for kelvin in KELVINS:
        rig.play({"color": kelvin})
        shown = judge.xy(real, judge.pixels(rig.step()[0], len(real)).mean(0))
        assert judge.distance(shown, judge.black_body(kelvin)) < 0.001


def test_a_reading_replaces_only_what_it_gives():
    plain = mixer(*SOME[0]).dies
    measured = mixer(*SOME[0], calibration={"g": {"mcd": 700}, "w": {"x": 0.44, "y": 0.4}}).dies
    assert measured == [plain[0], (*plain[1][:2], 700), plain[2], (0.44, 0.4, plain[3][2])]


def test_four_numbers_bypass_the_mixer():
    for part, wire in [("SK6812MINIRGBW-WS", [2, 1, 3, 200]), ("WS2812B", [2, 1, 3])]:
        rig = Rig(one_output(part, count=5))
        rig.play({"color": [1, 2, 3, 200]})
        assert rig.step() == [bytes(wire) * 5]
