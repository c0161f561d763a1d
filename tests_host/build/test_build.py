import json
from pathlib import Path

import pytest

from firmware.led.chips import CHIPS
from support import images
from support.home import put_in_cache
from tungsten.build import image, layout
from tungsten.stock import download
from tungsten.stock.targets import TARGETS

CODE = {"boot.py", "main.py", "tungsten.img", "effects/catalog.json", "effects/timezones.json", *image.LOADER}


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(download, "_download", None)


def built():
    return layout.read_folder(Path("out"))


def code_in(files):
    return {name for name in files if not layout.is_data(name)}


def test_every_chip_of_the_firmware_is_a_target():
    assert TARGETS.keys() == CHIPS.keys()


@pytest.mark.parametrize("chip", CHIPS)
def test_with_no_image_the_code_is_built_to_run_from_ram(tungsten, chip):
    output = tungsten("build", "--chip", chip, "--out", "out")
    files = built()
    assert code_in(files) == CODE
    assert files[layout.IMAGE] == image.board_files(TARGETS[chip].arch, None, None)[image.NAME]
    assert json.loads(files["config.json"])["name"] == "desk"
    assert "will run from RAM" in output
    assert ("--firmware" in output) == (chip in ("esp32", "esp32c3", "esp32s3"))
    # Deploy would treat as the user's, and backup never save, a file that is none of these.
    assert all(
        layout.is_data(name) or layout.is_rebuildable(name) or name in layout.SCRIPTS for name in files
    )


def check_linking(tungsten, chip, content):
    tungsten("build", "--chip", chip, "--out", "out")
    unlinked = built()
    Path("stock.bin").write_bytes(content)
    assert "linked for stock.bin" in tungsten("build", "--firmware", "stock.bin", "--out", "out")
    linked = built()
    assert linked[layout.IMAGE] != unlinked[layout.IMAGE]
    put_in_cache(chip, content)
    assert "to run from flash" in tungsten("build", "--chip", chip, "--out", "out")
    assert built() == linked


def test_the_code_is_linked_for_a_given_or_cached_image(tungsten, monkeypatch):
    check_linking(tungsten, "esp32c3", images.pin(monkeypatch, "esp32c3"))


def test_the_code_is_linked_for_each_stock_image(tungsten, stock_image):
    check_linking(tungsten, *stock_image)


def test_an_image_that_is_not_pinned_is_not_linked_for(tungsten):
    Path("own.bin").write_bytes(images.firmware("esp32s3"))
    output = tungsten("build", "--firmware", "own.bin", "--out", "out")
    assert "for the ESP32-S3" in output and "from RAM: own.bin is not the pinned image" in output
    output = tungsten("build", "--firmware", "own.bin", "--chip", "esp32", "--out", "out", fails=True)
    assert "own.bin is for the ESP32-S3" in output


def test_a_build_with_a_file_for_each_module_is_replaced(tungsten):
    for name in ("firmware/app.mpy", "microdot/__init__.mpy", "effects/fire.mpy", "main.py"):
        Path("out", name).parent.mkdir(parents=True, exist_ok=True)
        Path("out", name).write_bytes(b"old")
    tungsten("build", "--out", "out")
    assert code_in(built()) == CODE and b"old" not in built().values()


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
