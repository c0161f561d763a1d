import json
from pathlib import Path

import click
import numpy as np
import pytest

from firmware.text.checks import without_nulls
from support import judge
from support.sheets import one_output
from tungsten.virtual.rig import Rig

REAL = np.array(
    [[0.6942, 0.3051, 230], [0.1712, 0.7204, 1010], [0.1335, 0.0571, 168], [0.4301, 0.3968, 2440]]
)
WIFI = {"ssid": "Home", "password": "correct horse"}


@pytest.fixture(autouse=True)
def config(tungsten_cli, monkeypatch):
    for name in ("TUNGSTEN_HOST", "TUNGSTEN_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    raw = one_output(budget=500) | {"wifi": WIFI, "zones": {"end": {"start": 50}}}
    Path("config.json").write_text(json.dumps(raw, indent=4))
    return raw


def stored():
    return json.loads(Path("config.json").read_text())


def calibration():
    return stored()["outputs"][0]["calibration"]


def write_csv(rows, unit="mcd", names="RGBW"):
    lines = [f"{name},{x},{y},{light}\n" for name, (x, y, light) in zip(names, rows)]
    Path("m.csv").write_text(f"die,x,y,{unit}\n" + "".join(lines))


def miss(wire, kelvin):
    return judge.distance(judge.xy(REAL, judge.pixels(wire, 4).mean(axis=0)), judge.black_body(kelvin))


def miss_of(raw, kelvin=2200):
    rig = Rig(raw)
    rig.play({"color": kelvin})
    return miss(rig.step()[0], kelvin)


@pytest.mark.parametrize("unit, scale", [("mcd", 1), ("lux", 0.013)])
def test_a_csv_corrects_the_strip_and_nothing_else_is_lost(tungsten_cli, config, unit, scale):
    write_csv(REAL * (1, 1, scale), unit)
    result = tungsten_cli("calibrate", "--csv", "m.csv")
    assert "in bin K1-A of the WS white" in " ".join(result.output.split())
    assert miss_of(stored()) < 0.001 and miss_of(config) > 0.01
    config["outputs"][0]["calibration"] = calibration()
    assert stored() == config


def test_later_readings_add_to_earlier_ones(tungsten_cli):
    write_csv(REAL[3:], names="W")
    tungsten_cli("calibrate", "--csv", "m.csv")
    write_csv(REAL[:2] * (1, 1, 0.01), "lux")
    tungsten_cli("calibrate", "--csv", "m.csv")
    red, green, white = calibration().values()
    assert white == {"x": 0.4301, "y": 0.3968, "mcd": 2440}
    assert red["mcd"] / green["mcd"] == pytest.approx(230 / 1010, rel=1e-4)
    assert red["mcd"] + green["mcd"] == pytest.approx(292.5 + 815, rel=1e-4)


@pytest.mark.parametrize(
    "rows, words",
    [
        (REAL[[1, 0, 2, 3]], "are the dies swapped"),
        (REAL * (1, 0, 1), "y of 0"),
        ([*REAL[:3], (0.45, 0.54, 2000)], "outside the triangle"),
        ([(0.69, 0.3, 0.23)], "all in one unit"),
    ],
)
def test_readings_that_cannot_be_right_change_nothing(tungsten_cli, config, rows, words):
    write_csv(rows)
    result = tungsten_cli("calibrate", "--csv", "m.csv")
    assert result.exit_code == 1 and words in result.output and stored() == config


def test_a_refused_reading_is_asked_for_again_and_a_die_can_be_skipped(tungsten_cli):
    result = tungsten_cli("calibrate", input="0.17 0.72\nabc\n0.69 0.3\n\n\n0.43 0.4 70\n")
    assert "green, not red" in result.output and "abc is not a number" in result.output
    assert calibration() == {"r": {"x": 0.69, "y": 0.3}, "w": {"x": 0.43, "y": 0.4}}


def test_with_no_meter_there_are_tint_and_white_kelvin_and_then_reset(tungsten_cli, config):
    assert "(3100 K" in tungsten_cli("calibrate", "--white-kelvin", "3100 K", "--tint", -3).output
    assert stored()["outputs"][0] == config["outputs"][0] | {"white_kelvin": 3100, "tint": -3}
    assert "the nearest is 20" in tungsten_cli("calibrate", "--tint", 50).output
    tungsten_cli("calibrate", "--reset")
    assert stored() == config


def test_a_kelvin_figure_that_would_be_ignored_is_refused(tungsten_cli):
    write_csv(REAL)
    tungsten_cli("calibrate", "--csv", "m.csv")
    assert "the white die is measured" in tungsten_cli("calibrate", "--white-kelvin", 3100).output


def test_naming_a_bin(tungsten_cli):
    assert "in bin L2-A of the WS white" in tungsten_cli("calibrate", "--which-bin", "0.457,0.418").output
    assert "in no bin; the nearest is BW-C" in tungsten_cli("calibrate", "--which-bin", "0.30,0.33").output


def test_a_meter_on_the_simulators_strip(tungsten_cli, config, simulator, monkeypatch):
    """The strip's dies are REAL, its budget would limit W at full, and a zone has a look of its own."""
    board = simulator(config)
    board.client.post(
        "/api/state", {"color": 2200, "zones": {"end": {"effect": "rainbow"}}, "brightness": 90}
    )
    before = board.client.get("/api/state")

    def meter(*args, **options):
        assert not board.client.get("/api/status")["limited"]
        wire = bytes.fromhex(board.client.get("/api/frame")["outputs"][0])
        light = judge.light(REAL, judge.pixels(wire, 4).sum(axis=0))
        return "{:.5f} {:.5f} {:.2f}".format(*judge.colour.XYZ_to_xyY(light) * (1, 1, 1e-4))

    monkeypatch.setattr(click, "prompt", meter)
    boots = board.boots
    result = tungsten_cli("calibrate", "--host", board.url, "--token", board.token)
    assert result.exit_code == 0, result.output
    assert miss_of(stored()) < 0.001
    board.wait_until_listening(boots)
    on_board = json.loads((board.data / "config.json").read_text())
    assert on_board["outputs"] == [without_nulls(output) for output in stored()["outputs"]]
    assert on_board["wifi"] == WIFI
    assert board.client.get("/api/state") == before


def test_giving_up_puts_the_light_back_and_another_part_is_refused(tungsten_cli, config, simulator):
    board = simulator(config)
    before, link = board.client.get("/api/state"), f"{board.url}/#token={board.token}"
    assert tungsten_cli("calibrate", "--host", link, input="0.69 0.3 5\n").exit_code == 1
    assert board.client.get("/api/state") == before and stored() == config

    Path("config.json").write_text(json.dumps(one_output("SK5812")))
    assert "SK6812MINIRGBW-WS on the board" in tungsten_cli("calibrate", "--host", link, "--tint", 1).output
