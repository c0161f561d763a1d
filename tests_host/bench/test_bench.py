import json

import pytest

from support.tools import missing
from tungsten.bench import host, tables, workloads
from tungsten.virtual import interpreter


@pytest.fixture
def micropython():
    if not interpreter.find():
        missing("there is no MicroPython that can run viper code")


def test_the_figures_add_up(tungsten_cli, qemu, micropython):
    if not host.adafruit_folder():
        missing("Adafruit's LED Animation is not installed")
    found = json.loads(tungsten_cli("bench", "solid", "rainbow", "comet", "--quick", "--json").stdout)

    assert found["left_out"] == []
    assert (found["median_effect"], found["heaviest_effect"]) == ("rainbow", "comet")
    frame = found["effects"]["rainbow"]["300"]["xtensa"]
    # The standard strip must make the power limit work.
    assert set(frame["counted"]) == {"fill", "effect", "load", "finish"}
    whole = sum(frame["counted"].values()) + frame["estimated"]["effect"]
    assert found["xtensa_per_pixel"]["rainbow"] == pytest.approx(whole / 300, abs=0.1)
    assert "crossfade" in found["cases"]["crossfade"]["rv32"]["counted"]
    assert "mix_rgb" in found["cases"]["stream"]["rv32"]["counted"]

    assert set(found["host"]["300"]["frame_us"]["rainbow"]) == {"tungsten", "plain", "adafruit"}
    assert found["host"]["300"]["allocated"] == {"solid": 0, "rainbow": 0, "comet": 0}
    assert found["host"]["300"]["live_heap"] > 300 * 20

    median = found["targets"][0]
    assert (median["value"], median["limit"]) == (found["xtensa_per_pixel"]["rainbow"], 300)
    assert len(list(tables.benchmark(found))) == 10


def test_it_says_what_it_left_out(tungsten_cli, micropython, monkeypatch):
    monkeypatch.setattr("tungsten.machine_code.qemu.available", lambda cpu: False)
    monkeypatch.setattr(host, "adafruit_folder", lambda: None)
    result = tungsten_cli("bench", "solid", "--quick")
    text = " ".join(result.stdout.split())

    assert result.exit_code == 0
    assert "qemu-xtensa is not installed" in text
    assert "Adafruit's LED Animation: it is not installed" in text
    assert "plain loop" in text
    assert "Median effect" not in text


def test_without_micropython_it_still_counts(tungsten_cli, qemu, monkeypatch):
    monkeypatch.setattr(interpreter, "find", lambda: None)
    text = " ".join(tungsten_cli("bench", "solid", "--quick").stdout.split())
    assert "Median effect" in text
    assert "Left out. Host times and memory" in text


SAME_PICTURE = """
from scripts import rivals, timing
from scripts.player import Player

player = Player({config})
player.mute()
player.play({scene}, None)
timing.drawer(player)(1234)
strip = rivals.Strip(300)
timing.plain_rainbow(player, strip)(1234)
print([list(player.engine.outputs[0].wire), list(strip.buf)])
"""


def test_the_plain_loop_draws_the_same_picture(micropython):
    with host.bench_tree() as tree:
        script = SAME_PICTURE.format(**workloads.standard("rainbow", driver="bitstream")._asdict())
        ours, plain = json.loads(interpreter.run(script, tree))
    assert max(plain) > 50
    # Dither is worth a step, and a pixel may round to the palette's next entry.
    assert max(abs(one - other) for one, other in zip(ours, plain, strict=True)) <= 6
