import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from firmware.led import parts
from support import judge
from support.judge import colour
from support.sheets import OPSCO, one_output
from tungsten.color import accuracy, bins, plot, prediction
from tungsten.paths import DEVICE_ROOT
from tungsten.virtual.rig import Rig

WARM = "--part", "SK6812MINIRGBW-WS", "--bin", "K1-A"


def test_parts_lists_every_part(tungsten_cli):
    names = [entry["name"] for entry in json.loads(tungsten_cli("parts", "--json").output)]
    assert {*OPSCO, "WS2812B", "SK6812RGBW-WS"} <= set(names)
    assert [
        line.split()[0] for line in tungsten_cli("parts").output.splitlines()[1 : len(names) + 1]
    ] == names


def test_a_parts_bins_show_labelled_and_computed_kelvin(tungsten_cli):
    lines = [line.split()[:3] for line in tungsten_cli("parts", "sk6812minirgbw-nw").output.splitlines()]
    assert ["NE-A", "3900-4150", "3750"] in lines and ["ND-A", "4000-4200", "3860"] in lines
    found = [
        each
        for part in json.loads(tungsten_cli("parts", "SK6812MINIRGBW", "--json").output)
        for each in part["bins"]
    ]
    assert len(found) == 21
    for each in found:
        kelvin, duv = judge.kelvin_and_duv(np.mean(each["corners"], axis=0))
        assert each["computed_kelvin"] == pytest.approx(kelvin, rel=0.005)
        assert each["duv"] == pytest.approx(duv, abs=0.0002)


@pytest.mark.parametrize(
    "name, words", [("SK6805E", "camera"), ("SK6851N", "lethal"), ("SK6812RGBW-WS", "Assumed")]
)
def test_a_parts_catch_is_shown(tungsten_cli, name, words):
    assert words in tungsten_cli("parts", name).output


def test_a_configs_own_part_is_shown_and_mixed(tungsten_cli):
    own = {"Mine": {"order": "RGBW", "white_kelvin": 3500}}
    Path("c.json").write_text(json.dumps(one_output("mine") | {"parts": own}))
    assert "3500 K" in tungsten_cli("parts", "mine", "--config", "c.json").output
    assert (
        "R 0  G 0  B 0  W 255" in tungsten_cli("mix", "3500K", "--config", "c.json", "--part", "mine").output
    )


def test_a_point_is_in_its_own_bin_and_no_other():
    for each in bins.bins_of():
        for corner in each.corners:
            point = tuple(0.8 * np.array(corner) + 0.2 * np.mean(each.corners, axis=0))
            assert each.holds(point) and not each.holds(
                tuple(1.2 * np.array(corner) - 0.2 * np.array(each.center))
            )
        assert bins.name_bin(each.center) == f"in bin {each.name} of the {each.white} white"


@pytest.mark.parametrize(
    "typed, color",
    [
        ("2700 k", "2700K"),
        ("ff8800", "#ff8800"),
        ("Teal", "teal"),
        ("255, 200, 90", [255, 200, 90]),
        ("[1,2,3,4]", [1, 2, 3, 4]),
        ("0.31,0.33", {"x": 0.31, "y": 0.33}),
        ('{"x": 0.31, "y": 0.33}', {"x": 0.31, "y": 0.33}),
    ],
)
def test_mix_gives_the_bytes_that_the_engine_sends(tungsten_cli, typed, color):
    mix = json.loads(tungsten_cli("mix", typed, *WARM, "--json").output)
    rig = Rig(one_output(bin="K1-A", count=1))
    rig.play({"color": color})
    assert mix["color"] == color and mix["wire"] == rig.step()[0].hex() and mix["reached"]
    light = judge.light(judge.nominal_dies(*WARM[1::2]), judge.pixels(rig.wire[0], 4)[0] / 255)
    assert judge.distance(mix["shown"], colour.XYZ_to_xy(light)) < 0.0002
    assert mix["mcd"] == pytest.approx(light[1]) and mix["milliamps"] == pytest.approx(rig.milliamps())


def test_mix_says_when_a_colour_is_out_of_reach(tungsten_cli):
    assert "out of gamut" in tungsten_cli("mix", "0.1,0.8", *WARM).output
    assert "out of gamut" not in tungsten_cli("mix", "2700K", *WARM).output
    assert "dark" in tungsten_cli("mix", "black", *WARM).output


def test_mix_uses_an_outputs_calibration_and_order(tungsten_cli):
    config = one_output()
    measured = {"w": {"x": 0.44, "y": 0.41}}
    config["outputs"].append(config["outputs"][0] | {"pin": 5, "order": "WRGB", "calibration": measured})
    Path("config.json").write_text(json.dumps(config))
    assert "ff000000" in tungsten_cli("mix", "0.44,0.41", "--output", 1).output
    assert "W 255" in (first := tungsten_cli("mix", "0.44,0.41").output) and "G 0  B 0" not in first


@pytest.mark.parametrize(
    "arguments, words",
    [
        (("2700K", "--part", "SK6812MINIRGBW-WS", "--bin", "K9-A"), "bin: K9-A is not a bin"),
        (("2700K", "--part", "WS2812"), "did you mean WS2812B"),
        (("27K", *WARM), "the nearest is 1000"),
        (("1,2,3,4,5", *WARM), "must be a colour"),
        (("red", "--output", 3), "--output: 3 is not from 0 to 0"),
        (("red", "--plot", "a.txt"), "must end in"),
    ],
)
def test_mix_refuses_with_the_cause(tungsten_cli, arguments, words):
    result = tungsten_cli("mix", *arguments)
    assert result.exit_code == 1 and words in result.output


def test_mix_writes_a_picture(tungsten_cli):
    assert tungsten_cli("mix", "black", "--part", "SK5812", "--plot", "a.png").exit_code == 0
    assert len(Image.open("a.png").getcolors(1 << 24)) > 1000


def test_the_picture_has_the_locus_gamut_bins_target_and_curves():
    part, output, model = parts.find(WARM[1], "part"), {"bin": "K1-A"}, judge.nominal_dies(*WARM[1::2])
    whole, _, drive, light = plot.draw(part, output, prediction.predict(part, output, "4000K")).axes
    lines = {line.get_label(): line.get_xydata() for line in whole.lines}
    assert judge.distance(lines["Planckian locus"], judge.black_body(3000)).min() < 0.002
    assert lines["Gamut"][:3] == pytest.approx(model[:3, :2], abs=0.0003)
    assert lines["Target"][0] == pytest.approx(judge.black_body(4000), abs=0.0005)
    assert len(whole.patches) == 1 + 6
    levels = np.array([line.get_ydata() for line in drive.lines[:4]]).T / 255
    assert judge.distance(judge.xy(model, levels[-1]), judge.black_body(10000)) < 0.0003
    assert light.lines[0].get_ydata() == pytest.approx(judge.light(model, levels)[:, 1])
    for nm, point in plot.SPECTRUM.items():
        assert point == pytest.approx(colour.XYZ_to_xy(judge.OBSERVER[nm]), abs=0.0001)


def test_the_colour_pages_table_is_what_the_command_prints(tungsten_cli):
    table = tungsten_cli("accuracy").output.split("\n\n")[1]
    assert table.count("\n") == 8 and table in (DEVICE_ROOT / "docs/color.md").read_text(encoding="utf-8")


def test_the_tables_rival_and_its_errors_agree_with_colour_science():
    targets = np.array([judge.black_body(kelvin) for kelvin in accuracy.KELVINS])
    linear = colour.XYZ_to_sRGB(colour.xy_to_XYZ(targets), apply_cctf_encoding=False)
    rgb = 255 * colour.cctf_encoding(linear / linear.max(axis=1, keepdims=True)) ** 2.2
    drive = accuracy.usual_drive()
    assert drive[:, :3] + drive[:, 3:] == pytest.approx(rgb, abs=2) and not drive[:, :3].min(axis=1).any()
    model = judge.nominal_dies(*WARM[1::2])
    expected = judge.distance(judge.xy(model, drive), targets)
    assert accuracy.misses(model, drive) == pytest.approx(expected, abs=0.0002)
