"""Tests for a board that has Tungsten on it: `pytest tests_host/on_board --board PORT`."""

import pytest

from on_board.board_under_test import BoardUnderTest, host_and_port
from tungsten.errors import UserError
from tungsten.usb import repl


@pytest.fixture(scope="session")
def board(pytestconfig):
    port = pytestconfig.getoption("board")
    if not port:
        pytest.skip("needs --board PORT")
    ssid, _, password = (pytestconfig.getoption("board_wifi") or "").partition(":")
    wifi = {"ssid": ssid, "password": password} if ssid else None
    try:
        with repl.connect(port) as line:
            borrowed = BoardUnderTest(line, pytestconfig.getoption("board_url"), wifi)
            try:
                yield borrowed
            finally:
                borrowed.give_back()
    except UserError as error:
        pytest.fail(str(error), pytrace=False)


@pytest.fixture
def online(board):
    if not board.wifi:
        pytest.fail("the board has no Wi-Fi settings; give --board-wifi SSID[:PASSWORD]", pytrace=False)
    return board


@pytest.fixture
def mqtt(pytestconfig):
    """The broker, for the board's config."""
    if not pytestconfig.getoption("board_mqtt"):
        pytest.skip("needs --board-mqtt HOST[:PORT]")
    return dict(zip(("host", "port"), host_and_port(pytestconfig.getoption("board_mqtt"))))


@pytest.fixture
def report(capsys):
    """Prints a figure, whether or not the test passes."""

    def show(text):
        with capsys.disabled():
            print("\n  " + text, end=" ")

    return show
