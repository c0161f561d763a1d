"""`tungsten flash`, with the real esptool talking to a model of the ROM, and then mpremote to MicroPython."""

import json
import zipfile
from pathlib import Path

import pytest

from support import images
from tungsten.stock import download as stock
from tungsten.stock.targets import TARGETS
from tungsten.usb import bootloader, flashing
from tungsten.usb.flashing import Holds

BLANK = b"\xff" * 0x2000
LITTLEFS = b"\x01\0\0\0\xf0\x0f\xff\xf7littlefs".ljust(0x1000, b"\xff")
STOCK_TABLE = images.table(images.STOCK_LAYOUT)


@pytest.fixture(autouse=True)
def cached_image(home):
    """With the image in the cache, nothing is downloaded."""
    path = stock.cache_path(TARGETS["esp32"])
    path.parent.mkdir()
    path.write_bytes(images.firmware())


def burn(board, offset, content):
    board.rom.flash[offset : offset + len(content)] = content


def holds_micropython(board):
    return board.rom.flash[0x1000:].startswith(images.firmware())


def test_a_blank_board_becomes_a_running_one(tungsten, wired, small_tree, copies, monkeypatch):
    monkeypatch.setenv("TUNGSTEN_WIFI_PASSWORD", "correct horse")
    output = tungsten("flash", "--port", wired.port, "--wifi", "home")
    files = wired.files()
    assert holds_micropython(wired) and files.items() >= small_tree.items() and not copies()
    assert json.loads(files["config.json"])["wifi"] == {"ssid": "home", "password": "correct horse"}
    token = json.loads(files["secrets.json"])["token"]
    assert output.endswith(f"The engine is running.\nOpen http://192.0.2.7/#token={token}\n")
    assert "correct horse" not in output


def test_a_board_in_use_is_flashed_only_after_asking_and_keeps_its_data(tungsten, in_use, user_data, copies):
    burn(in_use, 0x8000, STOCK_TABLE)
    burn(in_use, 0x200000, LITTLEFS)
    before = bytes(in_use.rom.flash)
    assert "pass --yes" in tungsten("flash", "--port", in_use.port, fails=True)
    assert in_use.rom.flash == before

    output = tungsten("flash", "--port", in_use.port, "--config", "config.json", typed="y")
    assert holds_micropython(in_use) and "#token=old-token" in output
    assert [name for name in user_data if in_use.files()[name] != user_data[name]] == ["config.json"]
    assert zipfile.ZipFile(*copies()).read("config.json") == user_data["config.json"]


def test_other_firmware_is_copied_before_it_is_erased(tungsten, wired, small_tree, copies, monkeypatch):
    # A 256 KB flash, because esptool reads a socket a byte at a time.
    wired.rom.registers[0x3FF42080] = 0x1240EF
    monkeypatch.setattr(flashing, "_FILES_OFFSET", 0x30000)
    burn(wired, 0x8000, images.table(images.OTA_LAYOUT))
    burn(wired, 0x3F000, b"presets")
    before = wired.rom.flash[:0x40000]
    tungsten("flash", "--port", wired.port, "--yes", "--before", "no-reset", "--after", "no-reset")
    assert [copy.read_bytes() for copy in copies()] == [before]
    assert holds_micropython(wired) and b"presets" not in wired.rom.flash


def test_an_image_for_another_chip_is_not_written(tungsten, wired, small_tree):
    Path("c3.bin").write_bytes(images.firmware("esp32c3"))
    output = tungsten("flash", "--port", wired.port, "--firmware", "c3.bin", fails=True)
    assert "c3.bin is for the ESP32-C3, but the chip is an ESP32" in output
    assert not wired.rom.flash.strip(b"\xff")


def test_a_chip_that_does_not_answer(tungsten, wired, monkeypatch):
    monkeypatch.setenv("ESPTOOL_CONNECT_ATTEMPTS", "1")
    wired.rom.receive = lambda data: b""
    assert "hold its BOOT button" in tungsten("flash", "--port", wired.port, fails=True)


@pytest.mark.parametrize(
    "table, files, holds",
    [
        (BLANK, BLANK, Holds.NOTHING),
        (STOCK_TABLE, BLANK, Holds.NOTHING),
        (STOCK_TABLE, LITTLEFS + BLANK, Holds.MICROPYTHON_FILES),
        (STOCK_TABLE, BLANK[:0x1000] + LITTLEFS, Holds.MICROPYTHON_FILES),
        (
            images.table([*images.STOCK_LAYOUT, ("vfs", 1, 0x200000, 0x200000)]),
            LITTLEFS,
            Holds.MICROPYTHON_FILES,
        ),
        (STOCK_TABLE, b"\xeb\xfe\x90MSDOS5.0", Holds.SOMETHING_ELSE),
        (BLANK, LITTLEFS, Holds.SOMETHING_ELSE),
        (images.table(images.OTA_LAYOUT), BLANK, Holds.SOMETHING_ELSE),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_only_a_flash_with_nothing_to_lose_counts_as_empty(table, files, holds):
    assert flashing.classify(table, files) is holds


def test_a_dry_run_shows_the_plan_and_touches_nothing(tungsten, small_tree, monkeypatch):
    monkeypatch.setattr(bootloader.Bootloader, "_run", None)
    monkeypatch.setattr(stock, "_download", None)
    wifi = ["--wifi", "home", "--wifi-password", "correct horse"]
    plan = tungsten("flash", "--dry-run", "--chip", "ESP32-S3", "--port", "absent", *wifi)
    assert "https://micropython.org/resources/firmware/ESP32_GENERIC_S3-20251209-v1.27.0.bin" in plan
    assert "at 0x0 " in plan and '"home"' in plan and "correct horse" not in plan


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        (["--wifi", "home", "--wifi-password", "short"], "wifi.password: must have at least 8"),
        (["--wifi-password", "correct horse"], "needs --wifi"),
        (["--firmware", "config.json"], "not an ESP32 firmware image"),
        (["--config", "bad.json"], "outputs"),
    ],
)
def test_bad_input_is_refused_before_looking_for_a_board(tungsten, arguments, complaint):
    Path("bad.json").write_text("{}")
    assert complaint in tungsten("flash", *arguments, fails=True)
