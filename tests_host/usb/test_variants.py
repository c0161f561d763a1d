"""Which variant of MicroPython `tungsten flash` writes."""

from pathlib import Path

import pytest

from support import images
from support.home import put_in_cache
from tungsten.errors import UserError
from tungsten.stock import download, image, variants
from tungsten.stock.targets import TARGETS
from tungsten.usb import choosing
from tungsten.usb.bootloader import Chip
from usb import rom

ESP32 = TARGETS["esp32"]
PLAIN, WITH_SPIRAM = "Generic ESP32 module with ESP32", "Generic ESP32 module with SPIRAM with ESP32"
BUILDS = {
    "SPIRAM": images.built_for(WITH_SPIRAM),
    "UNICORE": images.built_for(PLAIN + "-UNICORE"),
    "D2WD": images.built_for(PLAIN + "-D2WD", layout=images.D2WD_LAYOUT),
}


@pytest.fixture(autouse=True)
def cached_images(home, monkeypatch):
    monkeypatch.setattr(download, "_download", None)
    put_in_cache("esp32", images.pin(monkeypatch))
    for variant, content in BUILDS.items():
        put_in_cache("esp32", content, variant)


def test_a_chip_with_one_core_gets_unicore_though_its_name_does_not_say_so(tungsten, wired, small_tree):
    wired.rom.registers[rom.EFUSE_WORD_3] = rom.U4WDH | rom.ONE_CORE
    wired.settings["mcu_name"] = "ESP32-UNICORE"
    output = tungsten("flash", "--port", wired.port)
    assert "It has one core, so it gets MicroPython's UNICORE" in output and "engine is running" in output
    assert wired.rom.flash.strip(b"\xff") == BUILDS["UNICORE"]


def test_a_d2wd_is_flashed_again_within_its_2_mb_and_keeps_its_files(tungsten, in_use, user_data):
    in_use.rom.registers.update({rom.EFUSE_WORD_3: rom.D2WD, rom.FLASH_ID: rom.TWO_MB})
    in_use.settings["mcu_name"] = "ESP32-D2WD"
    in_use.rom.burn(0x8000, images.table(images.D2WD_LAYOUT))
    in_use.rom.burn(0x170000, images.LITTLEFS)
    assert "its scenes and token stay" in tungsten("flash", "--port", in_use.port, typed="y")
    assert (
        in_use.rom.flash[0x1000:].startswith(BUILDS["D2WD"]) and in_use.files().items() >= user_data.items()
    )


def test_a_board_keeps_the_variant_that_it_was_given(tungsten, released, user_data):
    output = tungsten("flash", "--port", released.port, "--variant", "spiram", "--yes")
    assert "is the GENERIC variant, and will be replaced by the SPIRAM variant" in output
    assert "keeps MicroPython's SPIRAM variant" in tungsten("flash", "--port", released.port, "--yes")
    assert released.rom.flash[0x1000:].startswith(BUILDS["SPIRAM"])
    assert released.files().items() >= user_data.items()


@pytest.mark.parametrize(
    "chip, chip_type, features, needs",
    [
        ("esp32", "ESP32-D0WD-V3", "Wi-Fi, BT, Dual Core + LP Core, 240MHz", None),
        ("esp32", "ESP32-S0WD", "Wi-Fi, BT, Single Core + LP Core, 160MHz", "UNICORE"),
        ("esp32c3", "ESP8686", "Wi-Fi, BT 5 (LE), Single Core, 160MHz", None),
    ],
)
def test_only_an_esp32_needs_a_variant_for_one_core(chip, chip_type, features, needs):
    assert variants.needed(TARGETS[chip], chip_type, features) == needs


@pytest.mark.parametrize(
    "needs, asked, machine, chosen, said",
    [
        (None, None, None, "GENERIC", ""),
        (None, None, PLAIN, "GENERIC", ""),
        (None, "GENERIC", WITH_SPIRAM, "GENERIC", "is the SPIRAM variant, and will be replaced"),
        (None, None, "TinyPICO with ESP32-PICO-D4", "GENERIC", 'built for "TinyPICO with ESP32-PICO-D4"'),
        ("UNICORE", None, PLAIN, "UNICORE", "is the GENERIC variant, and will be replaced"),
    ],
)
def test_no_change_of_variant_is_silent(capsys, needs, asked, machine, chosen, said):
    assert choosing.variant_for(Chip(ESP32, needs), asked, machine) == chosen
    printed = capsys.readouterr().out
    assert said in printed if said else not printed


def test_what_would_not_start_on_the_chip_is_refused(capsys):
    one_core = Chip(ESP32, "UNICORE")
    with pytest.raises(
        UserError, match="has one core, so it needs the UNICORE variant, and SPIRAM would not"
    ):
        choosing.variant_for(one_core, "SPIRAM", None)
    with pytest.raises(UserError, match="the ESP32 has no SPIRAM_OCT"):
        choosing.variant_for(Chip(ESP32, None), "SPIRAM_OCT", None)
    with pytest.raises(UserError, match="needs the UNICORE variant.*leave out --firmware"):
        choosing.check_own(one_core, download.cached(ESP32), None)
    choosing.check_own(one_core, download.cached(ESP32, "UNICORE"), None)
    assert not capsys.readouterr().out
    choosing.check_own(one_core, download.cached(ESP32, "SPIRAM"), PLAIN)
    printed = capsys.readouterr().out
    assert "only if it is built for that" in printed and "will be replaced by" in printed


def test_an_image_must_be_the_variant_that_is_asked_for(tungsten):
    Path("own.bin").write_bytes(BUILDS["SPIRAM"])
    output = tungsten("flash", "--firmware", "own.bin", "--variant", "UNICORE", fails=True)
    assert "own.bin is SPIRAM, not UNICORE" in output


def test_a_dry_run_names_the_variants_file(tungsten, small_tree):
    plan = tungsten("flash", "--dry-run", "--port", "absent", "--variant", "spiram-oct")
    assert "/ESP32_GENERIC_S3-SPIRAM_OCT-20251209-v1.27.0.bin" in plan and "will run from RAM" in plan


def test_the_stock_images_are_known_as_generic(stock_image, tmp_path):
    (tmp_path / "stock.bin").write_bytes(stock_image[1])
    assert image.check(tmp_path / "stock.bin").variant == "GENERIC"
