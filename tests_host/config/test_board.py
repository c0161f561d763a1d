"""What the firmware makes of the board that it finds itself on."""

import pytest

from firmware.config import board, fitting
from tungsten.virtual.board import hardware


@pytest.fixture
def running_on():
    def start(mcu_name):
        hardware.power_on({"mcu_name": mcu_name, "psram": True})
        return board.this_one()

    yield start
    hardware.power_on({})


# Each is a MICROPY_HW_MCU_NAME from MicroPython's board files.
@pytest.mark.parametrize(
    "mcu_name, chip, one_core",
    [
        ("ESP32", "esp32", False),
        ("ESP32-UNICORE", "esp32", True),
        ("ESP32-D2WD", "esp32", False),
        ("ESP32-PICO-V3-02", "esp32", False),
        ("ESP32S2", "esp32s2", True),
        ("ESP32-S2FN4R2", "esp32s2", True),
        ("ESP32S3", "esp32s3", False),
        ("ESP32-S3-PICO-1-N8R2", "esp32s3", False),
        ("ESP32-C3FH4", "esp32c3", True),
        ("ESP32C6", "esp32c6", True),
    ],
)
def test_every_builds_name_for_its_chip_is_understood(running_on, mcu_name, chip, one_core):
    found = running_on(mcu_name)
    assert (found.chip, found.one_core) == (chip, one_core)


@pytest.mark.parametrize("mcu_name", ["ESP32", "ESP32-UNICORE", "ESP32-D2WD"])
def test_the_pinned_image_is_advised_only_where_it_would_start(running_on, mcu_name):
    assert ("--variant GENERIC" in fitting.cure(running_on(mcu_name))) == (mcu_name == "ESP32")


@pytest.mark.parametrize(
    "chip, advice",
    [
        ("esp32", "--variant SPIRAM)"),
        ("esp32s2", "an S2 with PSRAM (the stock image finds it)"),
        ("esp32s3", "--variant SPIRAM_OCT"),
        ("esp32c3", "--variant SPIRAM_OCT, if it is octal), since the esp32c3 takes none"),
        ("esp32c6", "the esp32c6 takes none"),
    ],
)
def test_advice_to_use_psram_names_the_variant(chip, advice):
    assert advice in fitting.cure(board.usual(chip))
