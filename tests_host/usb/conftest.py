import json

import pytest

from support.home import CONFIG, home, tungsten  # noqa: F401
from support.tools import missing
from tungsten.build import files as build
from tungsten.build import layout
from tungsten.virtual import interpreter

# It has a short watchdog and, unlike the real main.py, does not lengthen it when it is interrupted.
STAND_IN = b"""
import machine, time
watchdog = machine.WDT(timeout=1000)
print("tungsten: running")
print("tungsten: address http://192.0.2.7/")
while True:
    watchdog.feed()
    time.sleep_ms(20)
"""


@pytest.fixture
def copies(home):  # noqa: F811
    """Lists the copies that were saved automatically."""
    return lambda: sorted(home.glob("data/backups/*"))


@pytest.fixture
def wired(home):  # noqa: F811
    if not interpreter.find():
        missing("there is no MicroPython here")
    from usb.wired import WiredBoard

    board = WiredBoard(home / "board")
    yield board
    board.close()
    assert board.faults() == []


@pytest.fixture
def small_tree(monkeypatch):
    """A few files in place of the real build, for tests of the transfer itself."""
    tree = {
        "boot.py": b"booted = True\n",
        "main.py": STAND_IN,
        layout.LANDMARK: bytes(range(256)) * 16,
        "effects/solid.mpy": b"\x03\x04\r\n",
        "firmware/web/empty.txt": b"",
    }
    monkeypatch.setattr(build, "code", lambda arch, effects: dict(tree))
    return tree


@pytest.fixture
def user_data():
    return {
        "config.json": json.dumps(
            CONFIG | {"name": "shelf", "wifi": {"ssid": "home", "password": "correct horse"}}
        ).encode(),
        "secrets.json": b'{"token": "old-token", "play_key": "old-key", "setup_password": "old-password"}',
        "scenes/caf%c3%a9 it's.json": b'{"effect": "solid", "color": "2200K"}',
        "playlists/evening.json": b'{"steps": []}',
        "schedule.json.damaged": b"{\xff",
    }


@pytest.fixture
def in_use(wired, small_tree, user_data):
    """A board that runs the small tree, and has a user's data on it."""
    wired.put(small_tree | user_data)
    return wired
