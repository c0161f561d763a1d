import numpy as np
import pytest

from firmware.led import parts
from firmware.store import files
from firmware.text.checks import Invalid
from support import judge
from support.sheets import BINS, OPSCO, one_output
from tungsten.virtual.rig import Rig


@pytest.mark.parametrize("name", OPSCO)
def test_a_part_has_its_sheets_figures(name):
    sheet, part = OPSCO[name], parts.find(name, "part")
    letters = "rgbw"[: len(sheet.order)]
    assert part["order"] == sheet.order
    assert (tuple(part["timing_ns"]["t0h"]), tuple(part["timing_ns"]["t1h"])) == (sheet.t0h, sheet.t1h)
    assert [part["timing_ns"][key][0] for key in ("t0l", "t1l", "period")] == [800, 200, 1200]
    assert tuple(part["milliamps"][die] for die in letters) == sheet.milliamps
    assert tuple(tuple(part["nm"][die]) for die in "rgb") == sheet.nm
    assert tuple(tuple(part["mcd"][die]) for die in letters) == sheet.mcd
    assert (part["idle_milliamps"], part["input_high_volts"]) == (sheet.idle, sheet.input_high)
    assert part["reset_us"] == 200


def test_there_are_five_whites_and_21_bins_each_near_its_label():
    table = files.table("color/data/bins.json")
    assert {white: list(bins) for white, bins in table.items()} == BINS
    assert table["WS"]["K1-A"]["corners"] == [
        [0.4344, 0.4032],
        [0.4221, 0.3984],
        [0.4147, 0.3814],
        [0.426, 0.3853],
    ]
    for bins in table.values():
        for name, entry in bins.items():
            kelvin, duv = judge.kelvin_and_duv(np.mean(entry["corners"], axis=0))
            assert entry["kelvin"][0] * 0.95 < kelvin < entry["kelvin"][1] * 1.05, name
            assert abs(duv) < 0.012, name


@pytest.mark.parametrize(
    "typed, bin, name",
    [
        ("SK6812MINIRGBW-WS-P6-A-000", None, "SK6812MINIRGBW-WS"),
        (" sk6812minirgbw-ab-p6-a-000 ", None, "SK6812MINIRGBW-AB"),
        ("SK 6812 MINI RGBW-GW", None, "SK6812MINIRGBW-GW"),
        ("SK6812MINIRGBW-XX-P6-A-000", "ne-a", "SK6812MINIRGBW-NW"),
        ("SK6812MINIRGBW", "AB", "SK6812MINIRGBW-AB"),
        ("SK6812 RGBW WW", None, "SK6812RGBW-WS"),
        ("sk6812rgbw-cw", None, "SK6812RGBW-BW"),
        ("sk5812-007", None, "SK5812"),
        ("SK6805E-J-001", None, "SK6805E"),
        ("SK6851N-RG-002", None, "SK6851N"),
        ("skc6812rv", None, "SKC6812RV"),
        ("ws2812b", None, "WS2812B"),
    ],
)
def test_a_name_as_on_the_reel(typed, bin, name):
    assert parts.find(typed, "part", bin)["name"] == name


@pytest.mark.parametrize(
    "typed, bin, message",
    [
        ("WS2812", None, "did you mean WS2812B"),
        ("SK6805", None, "did you mean SK6805E"),
        ("SK6812MINIRGBW-WZ", None, "not a known part"),
        ("SK5812-999", None, "did you mean SK5812"),
        ("SK6812RGBW-AB", None, "not a known part"),
        ("SK6812MINIRGBW", None, "say which white"),
        ("SK6812MINIRGBW", "K9-A", "^bin: K9-A is not a bin"),
        ("../SK5812", None, "not a known part"),
        (None, None, "not a known part"),
    ],
)
def test_a_wrong_name(typed, bin, message):
    with pytest.raises(Invalid, match=message):
        parts.find(typed, "part", bin)


def test_only_the_part_in_use_is_read(monkeypatch):
    read, paths = files.read, []
    monkeypatch.setattr(files, "read", lambda path: paths.append(path) or read(path))
    Rig(one_output("SK5812"))
    assert {path.rpartition("/")[2] for path in paths if "datasheets" in path} == {"SK5812.json"}


@pytest.mark.parametrize("order, wire", [("rgbw", [1, 2, 3, 4]), ("WBRG", [4, 3, 1, 2])])
def test_an_output_can_override_the_order(order, wire):
    rig = Rig(one_output(count=2, order=order))
    rig.play({"color": [1, 2, 3, 4]})
    assert rig.step() == [bytes(wire) * 2]


@pytest.mark.parametrize("driver", ["rmt", "bitstream"])
def test_a_part_of_the_configs_own_has_its_order_timing_and_current(driver):
    slow = {"t0h": [350, 500, 650], "t1h": [1050, 1200, 1350], "t0l": [1850, 2150], "t1l": [1150, 1450]}
    own = {"order": "RGB", "milliamps": 18.5, "timing_ns": slow | {"period": [2500, 2600]}}
    rig = Rig(one_output("my 2811", count=10, driver=driver) | {"parts": {"My-2811": own}})
    rig.play({"color": "red"})
    assert rig.step() == [bytes([255, 0, 0]) * 10]
    assert rig.bursts[0].durations[[0, 1, 16, 17]].tolist() == [1200, 1300, 500, 2000]
    assert rig.engine.outputs[0].milliamps() == pytest.approx(10 * (18.5 + 1))
