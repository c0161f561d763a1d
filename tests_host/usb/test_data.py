"""`tungsten backup`, `restore`, `token` and `logs`."""

import json
import zipfile
from pathlib import Path

import pytest

from tungsten.terminal import printable
from tungsten.usb import startup


def archive(files):
    with zipfile.ZipFile("saved.zip", "w") as out:
        for name, content in files.items():
            out.writestr(name, content)
    return "saved.zip"


def unzip(path):
    with zipfile.ZipFile(path) as saved:
        return {name: saved.read(name) for name in saved.namelist()}


def test_a_backup_restores_the_board_as_it_was(tungsten, in_use, small_tree, user_data, copies):
    tungsten("backup", "saved.zip", "--port", in_use.port)
    assert unzip("saved.zip") == user_data
    assert Path("saved.zip").stat().st_mode & 0o077 == 0
    assert "is there already" in tungsten("backup", "saved.zip", "--port", in_use.port, fails=True)

    later = {"scenes/later.json": b"{}", "secrets.json": b'{"token": "later"}'}
    in_use.put(later)
    (in_use.folder / "playlists/evening.json").unlink()
    assert "nothing was changed" in tungsten(
        "restore", "saved.zip", "--port", in_use.port, typed="n", fails=True
    )
    assert "3 files changed" in tungsten("restore", "saved.zip", "--port", in_use.port, typed="y")
    assert in_use.files() == small_tree | user_data
    assert unzip(*copies()).items() >= later.items()


def test_restore_writes_data_only_and_keeps_a_config_that_the_backup_lacks(
    tungsten, in_use, small_tree, user_data
):
    strays = {"main.py": b"", "../outside.json": b"{}", "scenes/../../outside.json": b"{}"}
    tungsten("restore", archive(strays | {"scenes/a.json": b"{}"}), "--port", in_use.port, "--yes")
    kept = {name: user_data[name] for name in ("config.json", "secrets.json")}
    assert in_use.files() == small_tree | kept | {"scenes/a.json": b"{}"}
    assert not (in_use.folder.parent / "outside.json").exists()


def test_a_config_for_another_chip_is_not_restored(tungsten, in_use, small_tree, user_data):
    config = {"chip": "esp32s3", "outputs": [{"pin": 48, "part": "WS2812B", "count": 1}]}
    saved = archive({"config.json": json.dumps(config)})
    assert "outputs[0].pin: 48" in tungsten("restore", saved, "--port", in_use.port, "--yes", fails=True)
    assert in_use.files() == small_tree | user_data


@pytest.mark.parametrize(
    "files, complaint",
    [
        (None, "not a whole zip file"),
        ({"photo.jpg": b""}, "has no config.json"),
        ({"scenes/a.json": b'{"effect": '}, "saved.zip: scenes/a.json"),
    ],
)
def test_a_bad_backup_is_refused_before_the_board_is_touched(tungsten, files, complaint):
    assert complaint in tungsten("restore", archive(files) if files else "config.json", "--yes", fails=True)


def test_a_token_is_recovered_or_replaced(tungsten, in_use, small_tree, user_data):
    assert "Open http://192.0.2.7/#token=old-token" in tungsten("token", "--port", in_use.port)
    assert in_use.files() == small_tree | user_data

    output = tungsten("token", "--new", "--port", in_use.port)
    secrets = json.loads(in_use.files()["secrets.json"])
    assert f"#token={secrets['token']}" in output and len(secrets["token"]) >= 26
    assert (secrets["play_key"], secrets["setup_password"]) == ("old-key", "old-password")


def test_logs_show_the_boot(tungsten, in_use, monkeypatch):
    def interrupt_at_the_address(raw):
        if b"address" in raw and in_use.boots > 1:
            raise KeyboardInterrupt
        return printable(raw)

    monkeypatch.setattr("tungsten.usb.line.printable", interrupt_at_the_address)
    assert "tungsten: running\n" in tungsten("logs", "--restart", "--port", in_use.port)


def test_noise_on_the_line_cannot_upset_the_terminal():
    assert printable(b"\x1b[0;31mE (12) wifi\x1b[0m\x07\x00 caf\xc3\xa9\r") == "E (12) wifi café"


class Prints:
    def __init__(self, *lines):
        self._lines = iter(lines)

    def lines(self, seconds):
        return self._lines


@pytest.mark.parametrize(
    "last_line, advice",
    [
        (
            "tungsten: set-up network desk 1884",
            '"desk 1884" (password P),\nand open http://192.168.4.1/#token=T',
        ),
        ("", "has not joined Wi-Fi yet; `tungsten logs` shows its address when it does.\nIts token is T"),
    ],
)
def test_a_board_that_is_on_no_network_can_still_be_reached(capsys, last_line, advice):
    line = Prints("\ufffdtungsten: running", "tungsten: error wifi: wrong password", last_line)
    startup.confirm(line, {"token": "T", "setup_password": "P"})
    printed = capsys.readouterr()
    assert advice in printed.out and "wifi: wrong password" in printed.err
