import json
from pathlib import Path

import pytest

from firmware.config import memory, plan
from firmware.config.board import usual
from firmware.config.validate import validate
from support.sheets import one_output


@pytest.fixture
def check(tungsten_cli):
    """Gives the review as data, and as text with its lines joined."""

    def run(config):
        Path("light.json").write_text(json.dumps(config))
        text = tungsten_cli("check", "light.json")
        assert text.exit_code == 0, text.output
        return json.loads(tungsten_cli("check", "light.json", "--json").output), " ".join(text.output.split())

    return run


def test_init_writes_a_config_that_checks_and_will_not_replace_one(tungsten_cli):
    arguments = (
        "--part",
        "sk6812minirgbw",
        "--bin",
        "ga",
        "--pin",
        "GPIO7",
        "--chip",
        "ESP32-C3",
        "--name",
        "Küche",
    )
    assert tungsten_cli("init", *arguments).exit_code == 0
    written = Path("config.json").read_bytes()
    assert json.loads(written)["outputs"] == [
        {"pin": 7, "part": "SK6812MINIRGBW-GW", "bin": "GA", "count": 60}
    ]
    assert "Küche, on an esp32c3: the config is valid" in tungsten_cli("check").output
    again = tungsten_cli("init")
    assert again.exit_code == 1 and "--force" in again.output and Path("config.json").read_bytes() == written
    assert tungsten_cli("init", "--force").exit_code == 0 and Path("config.json").read_bytes() != written


def test_init_writes_nothing_that_is_wrong(tungsten_cli):
    result = tungsten_cli("init", "--pin", 6)
    assert result.exit_code == 1 and "the nearest free pin is 5" in result.output
    assert not list(Path().iterdir())


def test_init_asks_for_the_password_and_does_not_show_it(tungsten_cli):
    result = tungsten_cli("init", "porch/light.json", "--wifi", "Home", input="correct horse\n")
    assert json.loads(Path("porch/light.json").read_text())["wifi"] == {
        "ssid": "Home",
        "password": "correct horse",
    }
    assert "horse" not in result.output + tungsten_cli("check", "porch/light.json").output


def test_frame_rate_driver_current_and_supply(check):
    found, text = check(one_output(count=1024, budget=4000, driver="auto"))
    assert found["wire_fps"] == pytest.approx(1e6 / (1024 * 32 * 1.25 + 300), abs=0.1)
    assert "the wire allows 24.2 frames/s, not 60" in text
    assert "rmt: it sends in the background" in text
    assert found["outputs"][0]["margin_us"] == 320 and "Margin 320 µs" in text
    (supply,) = found["supplies"]
    assert supply["full"] == pytest.approx(1024 * (3 * 8 + 16.5 + 0.29), abs=0.1)
    assert supply["worst"] == 4000 and "5 V, 6 A" in text


def test_each_output_has_the_margin_of_half_its_own_buffer(check):
    outputs = [{"pin": 4, "bit_ns": 1200, "count": 90}, {"pin": 5}, {"pin": 18, "driver": "bitstream"}]
    found, text = check({"outputs": [{"part": "SK6805E", "count": 50} | each for each in outputs]})
    margins = [256 // 2 * 1200 // 1000, 192 // 2 * 1250 // 1000, 64 // 2 * 1250 // 1000]
    assert [output["margin_us"] for output in found["outputs"]] == margins
    assert all(f"Margin {us} µs" in text for us in margins)


def test_each_supply_is_sized_for_its_own_outputs(check):
    config = one_output("SK5812", count=10, budget=9000)
    config["outputs"].append({"pin": 5, "part": "WS2812B", "count": 100, "max_milliamps": 2400})
    found, _ = check(config)
    assert [(each["worst"], each["buy_amps"]) for each in found["supplies"]] == [(439.5, 1), (2400, 3)]


@pytest.mark.parametrize("part", ["SK5812", "SK6805E", "SKC6812RV", "SK6812MINIRGBW-WS", "WS2812B"])
def test_only_the_sk5812_does_without_a_level_shifter(check, part):
    _, text = check(one_output(part))
    assert ("no level shifter needed" if part == "SK5812" else "needs a level shifter") in text


@pytest.mark.parametrize(
    "series, ohms", [(None, 1456), ({"volts": 120, "leds": 30}, 1456), ({"volts": 24, "leds": 5}, 100)]
)
def test_a_series_string_gets_its_resistor_and_the_mains_warning(check, series, ohms):
    found, text = check(one_output("SK6851N", series=series))
    assert f"{ohms} Ω" in text and "lethal" in text and "isolated data link" in text
    assert found["supplies"] == [] and ("datasheet's string" in text) == (series is None)


def test_memory_verdicts(check, monkeypatch):
    config = one_output() | {"wled": True, "mqtt": {"host": "broker"}}
    needed = plan.heap_bytes(validate(config), usual("esp32"))

    def verdict(ceiling, limit, chip="esp32"):
        monkeypatch.setattr(memory, "ceiling", lambda board: ceiling)
        monkeypatch.setattr(memory, "limit", lambda board: limit)
        return check(config | {"chip": chip})[1]

    assert f"fits without PSRAM ({needed:,} bytes" in verdict(needed, needed)
    assert "is tight without PSRAM" in verdict(needed - 1, needed)
    text = verdict(0, needed - 1)
    assert "needs PSRAM" in text and "mqtt + wled will not fit" in text and "leave off wled" in text
    assert "these outputs will not fit" in verdict(0, 1000)
    assert "the esp32c3 takes none" in verdict(0, 1000, "esp32c3")


def test_warnings_for_a_boot_pin_and_a_starved_strip(check):
    assert check(one_output())[0]["warnings"] == []
    pin, budget = check(one_output("WS2812B", count=100, budget=110, pin=12))[0]["warnings"]
    assert pin.startswith("outputs[0].pin: 12 is read at reset") and budget.startswith(
        "max_milliamps: 110 mA"
    )


def test_scenes_are_checked_against_the_config(check, tungsten_cli):
    Path("scenes").mkdir()
    Path("scenes/dusk.json").write_text('{"zones": {"shelf": {"color": "2200 k"}}}', encoding="utf-16")
    assert "dusk" in check(one_output() | {"zones": {"shelf": {}}})[0]["scenes"]
    Path("scenes/dusk.json").write_text('{"zones": {"shlef": {}}}')
    result = tungsten_cli("check", "light.json")
    assert result.exit_code == 1 and "dusk.json" in result.output and "did you mean shelf?" in result.output


def test_a_missing_or_broken_file_is_one_sentence(tungsten_cli):
    assert tungsten_cli("check").output == "Error: config.json: No such file or directory\n"
    Path("config.json").write_text('{\n"outputs": [] "fps": 5\n}')
    assert tungsten_cli("check").output == "Error: config.json: line 2: expected a comma or }\n"


@pytest.mark.parametrize(
    "chip, code, verdict",
    [
        ("esp32", "flash", "fits"),
        ("esp32c3", "flash", "fits"),
        ("esp32c6", "ram", "tight"),
        ("esp32s2", "ram", "too big"),
    ],
)
def test_memory_is_predicted_for_each_chip(check, chip, code, verdict):
    everything = {"chip": chip, "wled": True, "ddp": True, "sacn": True, "mqtt": {"host": "broker"}}
    found = check(one_output(count=300, budget=4000) | everything)[0]["memory"]
    assert (found["code"], found["verdict"]) == (code, verdict)


def test_an_s2_is_told_that_no_config_fits_without_psram(check):
    (warning,) = check(one_output(count=1) | {"chip": "esp32s2"})[0]["warnings"]
    assert "cannot hold the code" in warning and "fewer" not in warning
