"""`tungsten flash`, with the real esptool talking to a model of the ROM, and then mpremote to MicroPython."""

import json
import zipfile
from pathlib import Path

import pytest

from support import images
from support.home import put_in_cache
from support.images import LITTLEFS
from tungsten.build import layout
from tungsten.stock import download as stock
from tungsten.usb import bootloader, contents
from tungsten.usb.contents import Holds
from usb import rom

BLANK = b"\xff" * 0x2000
STOCK_TABLE = images.table(images.STOCK_LAYOUT)
CODE_TABLE = images.table(images.CODE_LAYOUT)
UNPINNED = images.firmware(banner=b"MicroPython v1.28.0")


@pytest.fixture(autouse=True)
def cached_image(home, monkeypatch):
    """With the image in the cache, nothing is downloaded."""
    put_in_cache("esp32", images.pin(monkeypatch))


def holds_micropython(board):
    return board.rom.flash[0x1000:].startswith(images.firmware(layout=images.CODE_LAYOUT))


def test_a_blank_board_becomes_a_running_one(tungsten, wired, small_tree, copies, monkeypatch):
    monkeypatch.setenv("TUNGSTEN_WIFI_PASSWORD", "correct horse")
    output = tungsten("flash", "--port", wired.port, "--wifi", "home")
    files = wired.files()
    linked = {layout.IMAGE: images.LINKED_CODE}
    assert holds_micropython(wired) and files.items() >= (small_tree | linked).items() and not copies()
    assert wired.rom.flash[0x1B0000:].startswith(linked[layout.IMAGE]) and "will run from RAM" not in output
    assert json.loads(files["config.json"])["wifi"] == {"ssid": "home", "password": "correct horse"}
    token = json.loads(files["secrets.json"])["token"]
    assert output.endswith(f"The engine is running.\nOpen http://192.0.2.7/#token={token}\n")
    assert "correct horse" not in output


def test_an_image_that_is_not_pinned_is_written_unchanged(tungsten, wired, small_tree):
    Path("own.bin").write_bytes(UNPINNED)
    Path("config.json").write_text('{"outputs": [{"pin": 12, "part": "WS2812B", "count": 8}]}')
    output = tungsten("flash", "--port", wired.port, "--firmware", "own.bin")
    assert output.count("Warning: outputs[0].pin: 12 is read at reset") == 1
    assert wired.rom.flash.strip(b"\xff") == UNPINNED and wired.files().items() >= small_tree.items()
    assert "The code will run from RAM: only the stock" in output and "The code runs from RAM." in output


@pytest.mark.parametrize("table", [STOCK_TABLE, CODE_TABLE], ids=["stock", "with code"])
def test_a_board_in_use_is_flashed_only_after_asking_and_keeps_its_data(
    tungsten, in_use, user_data, copies, table
):
    in_use.rom.burn(0x8000, table)
    in_use.rom.burn(0x200000, LITTLEFS)
    before = bytes(in_use.rom.flash)
    assert "pass --yes" in tungsten("flash", "--port", in_use.port, fails=True)
    assert in_use.rom.flash == before

    output = tungsten("flash", "--port", in_use.port, "--config", "config.json", typed="y")
    assert holds_micropython(in_use) and "#token=old-token" in output
    assert [name for name in user_data if in_use.files()[name] != user_data[name]] == ["config.json"]
    assert zipfile.ZipFile(*copies()).read("config.json") == user_data["config.json"]


def test_other_firmware_is_copied_before_it_is_erased(tungsten, wired, small_tree, copies, monkeypatch):
    # A 256 KB flash, because esptool reads a socket a byte at a time.
    wired.rom.registers[rom.FLASH_ID] = 0x1240EF
    monkeypatch.setattr(contents, "FILES_OFFSET", 0x30000)
    wired.rom.burn(0x8000, images.table(images.OTA_LAYOUT))
    wired.rom.burn(0x3F000, b"presets")
    before = wired.rom.flash[:0x40000]
    Path("own.bin").write_bytes(UNPINNED)
    resets = ["--before", "no-reset", "--after", "no-reset"]
    tungsten("flash", "--port", wired.port, "--yes", "--firmware", "own.bin", *resets)
    assert [copy.read_bytes() for copy in copies()] == [before]
    assert wired.rom.flash[0x1000:].startswith(UNPINNED) and b"presets" not in wired.rom.flash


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
        (CODE_TABLE, BLANK, Holds.NOTHING),
        (CODE_TABLE, LITTLEFS, Holds.MICROPYTHON_FILES),
        (STOCK_TABLE, LITTLEFS + BLANK, Holds.MICROPYTHON_FILES),
        (STOCK_TABLE, BLANK[:0x1000] + LITTLEFS, Holds.MICROPYTHON_FILES),
        (
            images.table([*images.STOCK_LAYOUT, ("vfs", 1, 0x81, 0x200000, 0x200000)]),
            LITTLEFS,
            Holds.MICROPYTHON_FILES,
        ),
        (STOCK_TABLE, b"\xeb\xfe\x90MSDOS5.0", Holds.SOMETHING_ELSE),
        (BLANK, LITTLEFS, Holds.SOMETHING_ELSE),
        (images.table(images.OTA_LAYOUT), BLANK, Holds.SOMETHING_ELSE),
        (images.table(images.D2WD_LAYOUT), LITTLEFS, Holds.MICROPYTHON_FILES),
        (images.table(images.OTA_VARIANT_LAYOUT), LITTLEFS, Holds.MICROPYTHON_FILES),
        # ESP-IDF's own table for two updates ends where the OTA variant's does.
        (images.table([("ota_1", 0, 0x11, 0x210000, 0x100000)]), BLANK, Holds.SOMETHING_ELSE),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_only_a_flash_with_nothing_to_lose_counts_as_empty(table, files, holds):
    assert contents.classify(table, files) is holds


def test_a_dry_run_shows_the_plan_and_touches_nothing(tungsten, small_tree, monkeypatch):
    monkeypatch.setattr(bootloader.Bootloader, "_run", None)
    monkeypatch.setattr(stock, "_download", None)
    wifi = ["--wifi", "home", "--wifi-password", "correct horse"]
    plan = tungsten("flash", "--dry-run", "--chip", "ESP32-S3", "--port", "absent", *wifi)
    assert "https://micropython.org/resources/firmware/ESP32_GENERIC_S3-20251209-v1.27.0.bin" in plan
    assert "at 0x0 " in plan and '"home"' in plan and "correct horse" not in plan
    assert "linked code in that partition at 0x1b0000" in plan

    Path("own.bin").write_bytes(UNPINNED)
    for choice in (["--chip", "esp32c6"], ["--firmware", "own.bin"]):
        plan = tungsten("flash", "--dry-run", "--port", "absent", *choice)
        assert "unchanged. The code will run from RAM" in plan and "partition" not in plan


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        (["--wifi", "home", "--wifi-password", "short"], "wifi.password: must have at least 8"),
        (["--wifi-password", "correct horse"], "needs --wifi"),
        (["--firmware", "config.json"], "not an ESP32 firmware image"),
        (["--chip", "ESP8686", "--variant", "spiram"], "the ESP32-C3 has no SPIRAM; it has GENERIC"),
        (["--variant", "PSRAM"], "is not one of"),
        (["--config", "bad.json"], "outputs"),
    ],
)
def test_bad_input_is_refused_before_looking_for_a_board(tungsten, arguments, complaint):
    Path("bad.json").write_text("{}")
    assert complaint in tungsten("flash", *arguments, fails=True)
