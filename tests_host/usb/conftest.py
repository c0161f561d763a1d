import json

import pytest

from support import images
from support.home import CONFIG, home, tungsten  # noqa: F401
from support.tools import missing
from tungsten.build import files as build
from tungsten.build import layout
from tungsten.virtual import interpreter

# It has a short watchdog and, unlike the real main.py, does not lengthen it when it is interrupted.
STAND_IN = b"""
import machine, time
watchdog = machine.WDT(timeout=1000)
print("tungsten: code runs from RAM")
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
        layout.IMAGE: bytes(range(256)) * 16,
        "effects/glow.mpy": b"\x03\x04\r\n",
        "effects/empty.txt": b"",
    }

    def code(arch, effects, runtime):
        return tree | {layout.IMAGE: images.LINKED_CODE} if runtime else dict(tree)

    monkeypatch.setattr(build, "code", code)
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


@pytest.fixture
def released(wired, small_tree, user_data, monkeypatch):
    """A board with the pinned image and its stock table, a file for each module, and a user's data."""
    wired.rom.burn(0x1000, images.pin(monkeypatch))
    wired.rom.burn(0x200000, images.LITTLEFS)
    modules = ["firmware/app.mpy", "firmware/net/wifi.mpy", "microdot/__init__.mpy"]
    modules += ["effects/__init__.mpy", "effects/fire.mpy", "effects/glow.mpy"]
    scripts = {"boot.py": b"released = True\n", "main.py": b"# released" + STAND_IN}
    wired.put(dict.fromkeys(modules, b"old") | scripts | user_data)
    return wired
