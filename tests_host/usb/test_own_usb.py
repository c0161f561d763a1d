"""A chip on its own USB, which leaves the bus on its way into its bootloader and out, as an S2 or S3 does."""

import pytest

from support import images
from support.home import put_in_cache
from tungsten.usb import ports


@pytest.fixture
def own_usb(released, monkeypatch):
    released.own_usb = True
    monkeypatch.setattr("serial.tools.list_ports.comports", released.comports)
    put_in_cache("esp32", images.firmware())
    return released


@pytest.mark.parametrize("command", [["flash", "--yes"], ["deploy"]], ids=["flash", "deploy"])
def test_a_running_board_is_written_at_the_first_try(tungsten, own_usb, user_data, command):
    assert "The engine is running." in tungsten(*command)
    assert own_usb.rom.flash[0x8000:0x8C00] == images.table(images.CODE_LAYOUT)
    assert own_usb.files().items() >= user_data.items() and own_usb.enumerations == 2


def test_a_board_that_does_not_come_back(tungsten, own_usb, monkeypatch):
    monkeypatch.setattr(ports, "RETURN_S", 0.5)
    monkeypatch.setattr(
        "serial.tools.list_ports.comports", lambda: [] if own_usb.enumerations else own_usb.comports()
    )
    assert "went away" in tungsten("flash", "--yes", fails=True)
