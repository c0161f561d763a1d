import subprocess
import sys
from pathlib import Path

import pytest

from support import images
from tungsten.errors import UserError
from tungsten.stock import image
from tungsten.stock.targets import TARGETS, identify

WHOLE = images.firmware()


def check(content, chip=None):
    Path("firmware.bin").write_bytes(content)
    return image.check(Path("firmware.bin"), TARGETS.get(chip))


def flipped(at):
    return WHOLE[:at] + bytes([WHOLE[at] ^ 1]) + WHOLE[at + 1 :]


def test_esptool_accepts_the_images_that_these_tests_make():
    Path("app.bin").write_bytes(images.application("esp32c6"))
    command = [sys.executable, "-m", "esptool", "image-info", "app.bin"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "ESP32-C6" in report and report.count("(valid)") == 2


@pytest.mark.parametrize("chip", TARGETS)
def test_an_image_says_which_chip_and_version_it_is(chip):
    found = check(images.firmware(chip, banner=b"MicroPython v1.29.0-preview.5"))
    assert (found.target.name, found.version) == (chip, (1, 29, 0))


@pytest.mark.parametrize(
    "content, complaint",
    [
        (b"", "not an ESP32 firmware image"),
        (b"<!doctype html><title>404 Not Found</title>", "not an ESP32 firmware image"),
        (WHOLE[:30], "cut short"),
        (WHOLE[:0x7010], "cut short"),
        (WHOLE[:-1], "cut short"),
        (flipped(40), "damaged"),
        (flipped(0x7008), "damaged"),
        (flipped(0x12000), "damaged"),
        (images.application(), "no bootloader"),
        (
            images.firmware("esp32s3"),
            "is for the ESP32-S3, but the chip is an ESP32; use an ESP32_GENERIC image",
        ),
        (images.firmware("esp32h2"), "a chip that Tungsten does not run on"),
        (images.firmware(banner=b"Arduino"), "not MicroPython"),
        (images.firmware(banner=b"MicroPython v1.26.1"), "1.26.1, which is too old; use 1.27.0 or later"),
        (images.firmware(banner=b"MicroPython v1.9"), "1.9.0, which is too old"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_image_is_refused(content, complaint):
    with pytest.raises(UserError, match=complaint):
        check(content, "esp32")


@pytest.mark.parametrize(
    "name, chip",
    [
        ("ESP32-D0WD-V3", "esp32"),
        ("ESP32-S0WD", "esp32"),
        ("ESP32-PICO-D4", "esp32"),
        ("ESP32-S2FH4", "esp32s2"),
        ("ESP32S3", "esp32s3"),
        ("ESP8685", "esp32c3"),
        ("ESP8686", "esp32c3"),
        ("ESP32-UNICORE", "esp32"),
        ("ESP32-D2WD", "esp32"),
        ("ESP32-C6FH4", "esp32c6"),
    ],
)
def test_chips_are_known_by_any_of_their_names(name, chip):
    assert identify(name).name == chip


@pytest.mark.parametrize("name", ["ESP8266EX", "ESP32-C61", "ESP32-H2", "ESP32-P4", "ESP32-S31", "RP2040"])
def test_other_chips_are_refused(name):
    with pytest.raises(UserError, match=f"chip is {name}; use one of ESP32, "):
        identify(name)
