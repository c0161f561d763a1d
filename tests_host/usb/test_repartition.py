"""`tungsten deploy` on a board that runs the pinned image: linking for it, and adding the partition."""

import zipfile

import pytest

from support import images
from support.home import put_in_cache
from tungsten.build import layout, runtime
from tungsten.stock import download
from tungsten.usb import bootloader, repl

CODE_TABLE = images.table(images.CODE_LAYOUT)


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(download, "_download", None)
    monkeypatch.setenv("ESPTOOL_CONNECT_ATTEMPTS", "1")


@pytest.fixture
def updated(small_tree, user_data):
    return small_tree | user_data | {layout.IMAGE: images.LINKED_CODE}


@pytest.fixture
def names_read(monkeypatch):
    """Each list of names that the linker has been given."""
    lists, pinned = [], runtime.pinned
    monkeypatch.setattr(runtime, "pinned", lambda chip, names: lists.append(names) or pinned(chip, names))
    return lists


def with_code_table(flash):
    return flash[:0x8000] + CODE_TABLE + flash[0x8C00:]


def test_the_partition_is_added_once_and_every_file_is_kept(
    tungsten, released, updated, names_read, copies, monkeypatch
):
    before, files = bytes(released.rom.flash), released.files()
    assert "add the partition" in tungsten("deploy", "--port", released.port, "--dry-run")
    assert (released.rom.flash, released.files()) == (before, files)

    output = tungsten("deploy", "--port", released.port, "--baud", "115200")
    assert released.rom.flash == with_code_table(before)
    assert released.files() == updated and not copies()
    assert not (released.folder / "firmware").exists()
    assert "Removed effects" not in output and "The engine is running." in output
    assert names_read[-1] == images.NAMES

    monkeypatch.setattr(bootloader.Bootloader, "_run", None)
    output = tungsten("deploy", "--port", released.port)
    assert "up to date" in output and "partition" not in output


def test_names_are_not_read_from_the_board_if_the_image_is_in_the_cache(tungsten, released, updated):
    put_in_cache("esp32", images.firmware())
    released.rom.burn(0x8000, CODE_TABLE)
    typed = bytearray()
    released.cable = lambda data: typed.extend(data) or data
    tungsten("deploy", "--port", released.port)
    assert released.files() == updated and b"names(%d)" % images.ROM_POOL not in typed


def test_garbled_names_link_nothing(tungsten, released, monkeypatch):
    run, files = repl.Repl.run, released.files()

    def noisy(board, code):
        printed = run(board, code)
        return printed[:40] + printed[40:].swapcase() if code.startswith("names(") else printed

    monkeypatch.setattr(repl.Repl, "run", noisy)
    assert "list of names was garbled" in tungsten("deploy", "--port", released.port, fails=True)
    assert released.files() == files


def test_another_build_of_micropython_is_left_as_it_is(tungsten, released, small_tree, user_data):
    put_in_cache("esp32", images.firmware())
    released.rom.burn(0x1000, images.firmware(banner=b"MicroPython v1.27.0 SPIRAM"))
    before = bytes(released.rom.flash)
    assert "will run from RAM: only the stock" in tungsten("deploy", "--port", released.port)
    assert released.rom.flash == before and released.files() == small_tree | user_data


def test_a_table_of_the_users_own_is_left_as_it_is(tungsten, released):
    released.rom.burn(0x8000, images.table(images.OTA_LAYOUT))
    before = bytes(released.rom.flash)
    assert "table is not the stock one" in tungsten("deploy", "--port", released.port)
    assert released.rom.flash == before


def test_without_the_bootloader_the_board_runs_from_ram(tungsten, released, updated):
    released.rom.receive = lambda data: b""
    before = bytes(released.rom.flash)
    output = tungsten("deploy", "--port", released.port)
    assert "must run from RAM for now" in output and "hold its BOOT button" in output
    assert "The code runs from RAM.\nThe engine is running." in output
    assert released.rom.flash == before and released.files() == updated


def test_a_board_that_was_put_in_its_bootloader_by_hand(tungsten, released, updated, monkeypatch):
    monkeypatch.setattr(repl, "PATIENCE_S", 3)
    before = bytes(released.rom.flash)
    released.cable = lambda data: b"" if released.rom.flash == before else data
    tungsten("deploy", "--port", released.port, "--before", "no-reset")
    assert released.rom.flash == with_code_table(before) and released.files() == updated


@pytest.mark.parametrize("written, repair", [(0, ["deploy"]), (150, ["flash", "--yes"])])
def test_a_table_that_was_cut_short_is_repaired(tungsten, released, updated, monkeypatch, written, repair):
    monkeypatch.setattr(repl, "PATIENCE_S", 3)
    put_in_cache("esp32", images.firmware())
    released.rom.fails_after = written
    assert "`tungsten deploy` is run again" in tungsten("deploy", "--port", released.port, fails=True)
    assert not released.rom.has_table()

    released.rom.powered = True
    assert "The engine is running." in tungsten(*repair, "--port", released.port)
    assert released.rom.flash[0x8000:0x8C00] == CODE_TABLE and released.files() == updated


def test_a_table_without_its_md5_row_is_repaired_before_any_file_is_sent(tungsten, released, updated):
    released.rom.burn(0x8060, b"\xff" * 32)
    assert "table is cut short" in tungsten("deploy", "--port", released.port, "--dry-run", fails=True)
    assert "Writing the partition table" in tungsten("deploy", "--port", released.port)
    assert released.rom.flash[0x8000:0x8C00] == CODE_TABLE and released.files() == updated


@pytest.mark.parametrize("command", [["backup"], ["token", "--new"], ["restore", "saved.zip", "--yes"]])
def test_the_other_commands_send_a_half_written_table_to_deploy(tungsten, released, command):
    with zipfile.ZipFile("saved.zip", "w") as saved:
        saved.writestr("scenes/a.json", "{}")
    released.rom.burn(0x8060, b"\xff" * 32)
    before = released.files()
    output = tungsten(*command, "--port", released.port, fails=True)
    assert "table is cut short" in output and "`tungsten deploy`, which repairs it" in output
    assert released.files() == before


def test_so_they_do_a_board_that_cannot_boot(tungsten, released, monkeypatch):
    monkeypatch.setattr(repl, "PATIENCE_S", 0.1)
    released.rom.burn(0x8000, b"\xff" * 0xC00)
    assert "`tungsten deploy` repairs it" in tungsten("backup", "--port", released.port, fails=True)


def test_a_silent_board_with_other_firmware_is_not_written_to(tungsten, released, monkeypatch):
    monkeypatch.setattr(repl, "PATIENCE_S", 0.1)
    released.rom.burn(0x1000, images.firmware(banner=b"Arduino"))
    released.cable = lambda data: b""
    before = bytes(released.rom.flash)
    assert "install it with `tungsten flash`" in tungsten("deploy", "--port", released.port, fails=True)
    assert released.rom.flash == before


def test_old_code_goes_only_once_the_new_is_in_place(tungsten, released, updated):
    released.rom.burn(0x8000, CODE_TABLE)
    released.put({f"firmware/module{number}.mpy": b"old" for number in range(20)})
    old = released.files()
    for marker in (b"finish()\x04", b"move('", b"remove('firmware/module"):
        released.pull_cable_at(marker)
        assert "lost the board" in tungsten("deploy", "--port", released.port, fails=True)
        assert any(released.files().items() >= whole.items() for whole in (old, updated))

    released.cable = lambda data: data
    assert "Removed effects" not in tungsten("deploy", "--port", released.port)
    assert released.files() == updated


def test_an_older_board_counts_as_tungstens(tungsten, released):
    assert "token: old-token" in tungsten("token", "--port", released.port)
