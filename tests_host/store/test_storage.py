"""Storage on real LittleFS, on a block device in RAM."""

import json
import random

import pytest

from firmware.store import files, storage
from firmware.store import scenes as shelf
from firmware.text import report
from firmware.text.checks import Invalid
from tungsten.virtual import interpreter

FLASH = """
import json, vfs
from board import os as board_os
from firmware.store import files
from firmware.text import report
from firmware.store import scenes as shelf
from firmware.store import storage
from firmware.text.checks import Invalid

class Flash:
    def __init__(self, image):
        self.image = bytearray(image)
        self.cuts = None

    def readblocks(self, block, buffer, offset=0):
        buffer[:] = memoryview(self.image)[block * 4096 + offset :][: len(buffer)]

    def put(self, at, data):
        # What the flash would hold if the power went before this write, or halfway through it.
        for part in (data[:0], data[: len(data) // 2], data):
            self.image[at : at + len(part)] = part
            if self.cuts is not None and part is not data:
                self.cuts(bytes(self.image))

    def writeblocks(self, block, buffer, offset=0):
        self.put(block * 4096 + offset, bytes(buffer))

    def ioctl(self, operation, block):
        if operation == 6:
            self.put(block * 4096, b"\\xff" * 4096)
        return {4: len(self.image) // 4096, 5: 4096}.get(operation, 0)

def mount(flash):
    board_os._host_os.chdir("/")
    try:
        vfs.umount("/flash")
    except OSError:
        pass
    vfs.mount(vfs.VfsLfs2(flash, readsize=128, mtime=False), "/flash")
    board_os._host_os.chdir("/flash")

flash = Flash(b"\\xff" * 4096 * 24)
vfs.VfsLfs2.mkfs(flash)
mount(flash)
"""


def test_a_power_cut_at_any_write_leaves_the_old_data_or_the_new(micropython_tree):
    script = """
PATHS = "config.json state.json schedule.json secrets.json scenes/a.json playlists/a.json".split()
held = {path: None for path in PATHS}
assert files.is_littlefs()
cuts = 0
# Creating, replacing and deleting; small files that live in the directory and large ones that do not;
# and enough rounds that directories are compacted.
for size in (10, 900, 5000, 20, None, 900, 30, 40, 50, 60, 70, 80, 90, 200, 300, 400, None):
    for path in PATHS:
        images = []
        flash.cuts = images.append
        new = size and {"text": "x" * size}
        storage.save(path, new) if new else storage.remove(path)
        flash.cuts = None
        assert images
        for image in images:
            mount(Flash(image))
            storage.recover()
            for other in PATHS:
                found = storage.load(other)
                assert found == held[other] or other == path and found == new, (path, size, other)
            storage.save(path, {"text": "after"})
            assert storage.load(path) == {"text": "after"} and report.last_error is None
            cuts += 1
        mount(flash)
        held[path] = new
print(cuts)
"""
    assert int(interpreter.run(FLASH + script, micropython_tree, heap="32M")) > 400


def test_a_full_flash_is_a_clear_error_and_loses_nothing(micropython_tree):
    script = """
stored = 0
try:
    while True:
        shelf.put("scene", "s%d" % stored, {"text": "x" * 3000})
        stored += 1
except Invalid as error:
    print(error)
try:
    shelf.put("scene", "s0", {"text": "y" * 3000})
except Invalid as error:
    print(error)
assert stored > 5 and len(list(shelf.names("scene"))) == stored
assert all(shelf.get("scene", name) == {"text": "x" * 3000} for name in shelf.names("scene"))
storage.remove("scenes/s1.json")
shelf.put("scene", "s0", {"text": "y" * 3000})
"""
    refusals = interpreter.run(FLASH + script, micropython_tree).splitlines()
    assert len(refusals) == 2 and all("the flash is full" in line for line in refusals)


@pytest.fixture
def flash(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("content", [b"", b'{"color": "re', b"[1]", b"\xff\x00\x81"])
def test_a_damaged_file_is_set_aside_and_reported(flash, content):
    (flash / "state.json").write_bytes(content)
    assert storage.load("state.json") is None
    assert (flash / "state.json.damaged").read_bytes() == content and not (flash / "state.json").exists()
    assert "set aside as state.json.damaged" in report.last_error


def test_files_carry_their_format_and_a_newer_one_is_left_alone(flash):
    storage.save("state.json", {"on": True})
    assert json.loads((flash / "state.json").read_text()) == {"on": True, "version": 1}
    (flash / "state.json").write_text('{"version": 2}')
    with pytest.raises(Invalid, match="newer Tungsten"):
        storage.load("state.json")
    assert (flash / "state.json").exists()


def test_any_name_stays_text_and_stays_in_its_folder(flash):
    names = ["<script>", "Küche 🌙", "a", "A", "50% off?", "x.json", "a..b", "C:x"]
    for name in names:
        shelf.put("scene", name, {"name": name})
    assert list(shelf.names("scene")) == sorted(names)
    assert [shelf.get("scene", name)["name"] for name in names] == names
    assert [path.name for path in flash.iterdir()] == ["scenes"]


@pytest.mark.parametrize("remembered", [None, {}])
def test_the_list_follows_every_save_and_delete(flash, monkeypatch, remembered):
    monkeypatch.setattr(files, "remembered", remembered)
    pick, stored = random.Random(1), set()
    for _ in range(300):
        name = pick.choice(["Evening", "evening", "Küche 🌙", "x" * 44]) + str(pick.randrange(20))
        if name in stored and pick.random() < 0.6:
            shelf.delete("scene", name)
            stored.remove(name)
        else:
            shelf.put("scene", name, {})
            stored.add(name)
        assert list(shelf.names("scene")) == sorted(stored)
    for name in stored:
        shelf.delete("scene", name)
    assert not list(shelf.names("scene"))


def test_remembered_names_are_read_once_and_take_no_large_block(flash, monkeypatch):
    monkeypatch.setattr(files, "remembered", {})
    names = [f"Evening scene {number}" for number in range(shelf.MAX_STORED)]
    shelf.put("scene", names[0], {})
    monkeypatch.setattr(files, "long_listing", lambda folder: pytest.fail("the flash was listed again"))
    for name in names:
        shelf.put("scene", name, {})
    with pytest.raises(Invalid, match="200 are stored"):
        shelf.put("scene", "one more", {})
    assert list(shelf.names("scene")) == sorted(names)
    assert max(map(len, files.remembered["scene"])) <= 256


def test_too_many_long_names_are_left_on_the_flash(flash, monkeypatch):
    monkeypatch.setattr(files, "remembered", {})
    names = [f"{number:048}" for number in range(130)]
    for name in names:
        shelf.put("scene", name, {})
    assert list(shelf.names("scene")) == names and files.remembered == {}


def test_a_damaged_scene_leaves_the_list(flash, monkeypatch):
    monkeypatch.setattr(files, "remembered", {})
    for name in ("tea", "work"):
        shelf.put("scene", name, {})
    (flash / "scenes/tea.json").write_text("{")
    with pytest.raises(Invalid, match=r"tea is not a stored scene \(work\)"):
        shelf.get("scene", "tea")


@pytest.mark.parametrize("name", ["../x", "a\\b", "..", "", " a", "a\nb", "x" * 49, 7])
def test_a_name_that_cannot_be_one_is_refused_with_the_cause(flash, name):
    with pytest.raises(Invalid, match="scene name: must"):
        shelf.put("scene", name, {})
