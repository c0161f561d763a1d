import gzip
import json
from pathlib import Path

import pytest

from firmware.led.chips import CHIPS
from tungsten.build import layout
from tungsten.stock.targets import TARGETS

# From py/persistentcode.h. Bit 6, which asks for RISC-V extensions, must stay clear.
XTENSAWIN, RV32IMC = 10 << 2 | 3, 11 << 2 | 3


def test_every_chip_of_the_firmware_is_a_target():
    assert TARGETS.keys() == CHIPS.keys()


@pytest.mark.parametrize("chip", CHIPS)
def test_only_the_two_scripts_are_left_to_compile(tungsten, chip):
    tungsten("build", "--chip", chip, "--out", "out")
    files = layout.read_folder(Path("out"))
    assert {name for name in files if name.endswith(".py")} == {"boot.py", "main.py"}
    headers = {content[:3] for name, content in files.items() if name.endswith(".mpy")}
    assert headers == {b"M\x06\x00", b"M\x06" + bytes([RV32IMC if "c" in chip else XTENSAWIN])}
    assert {layout.LANDMARK, "microdot/__init__.mpy", "effects/solid.mpy"} <= files.keys()
    assert gzip.decompress(files["firmware/web/index.html.gz"]).lower().startswith(b"<!doctype html")
    assert json.loads(files["config.json"])["name"] == "desk"
    # Deploy would never remove, and backup never save, a file that is none of these.
    assert all(
        layout.is_data(name) or layout.in_code_folder(name) or name in layout.SCRIPTS for name in files
    )


def test_own_effects_are_built_and_leave_with_the_next_build(tungsten):
    Path("mine").mkdir()
    Path("mine/glow.py").write_bytes((Path(__file__).parents[2] / "effects/solid.py").read_bytes())
    tungsten("build", "--effects", "mine", "--out", "out")
    assert Path("out/effects/glow.mpy").exists()
    tungsten("build", "--out", "out")
    assert not Path("out/effects/glow.mpy").exists()


def test_a_folder_of_other_files_is_left_alone(tungsten):
    assert "choose another --out" in tungsten("build", "--out", ".", fails=True)
    assert [path.name for path in Path().iterdir()] == ["config.json"]


def test_the_config_is_checked_for_the_chip(tungsten):
    Path("config.json").write_text('{"outputs": [{"pin": 25, "part": "WS2812B", "count": 8}]}')
    assert "outputs[0].pin: 25" in tungsten("build", "--chip", "esp32c3", "--out", "out", fails=True)
    assert not Path("out").exists()
