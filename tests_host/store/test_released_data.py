"""What the first release stored must keep working.

`released/` was written by that release on its virtual board: the flash, without its keys; the reply to
`GET /api/backup`; and in `answers.json` its state, its WLED presets and the bytes on its two wires.
Never write these again with newer firmware.
"""

import json
from pathlib import Path

import pytest

from support.http import ask
from support.waiting import eventually
from tungsten.client import quote

RELEASED = Path(__file__).with_name("released")
FLASH = {
    path.relative_to(RELEASED / "flash").as_posix(): path.read_bytes()
    for path in (RELEASED / "flash").rglob("*.json")
}
BACKUP_BYTES = (RELEASED / "backup.json").read_bytes()
BACKUP = json.loads(BACKUP_BYTES)
ANSWERS = json.loads((RELEASED / "answers.json").read_bytes())
WIRE = [bytes.fromhex(wire) for wire in ANSWERS["wire"]]
KEYS = {"token": "testtoken", "play_key": "testplaykey", "setup_password": "testpassword", "version": 1}


@pytest.fixture
def upgraded(simulator):
    return simulator(files=FLASH | {"secrets.json": KEYS})


def errors(board):
    return [line for line in board.log if line.startswith("tungsten: error")]


def stored(board, name):
    return json.loads((board.data / name).read_bytes())


def test_the_same_light_comes_back(upgraded):
    assert upgraded.client.get("/api/state") == ANSWERS["state"]
    eventually(lambda: upgraded.wire == WIRE)
    assert errors(upgraded) == []


def test_everything_stored_is_read_whole_and_left_as_it_was(upgraded):
    client = upgraded.client
    for kind in ("scenes", "playlists"):
        assert client.get(f"/api/{kind}") == {kind: sorted(BACKUP[kind])}
        for name, item in BACKUP[kind].items():
            assert client.get(f"/api/{kind}/{quote(name)}") == item
    assert client.get("/api/schedule") == BACKUP["schedule"]
    assert client.get("/api/config") == BACKUP["config"]
    assert client.get("/api/backup") == BACKUP

    # The blueprint is worked out from the config, and so may be made again.
    for name in FLASH.keys() - {"blueprint.json"}:
        assert (upgraded.data / name).read_bytes() == FLASH[name], name
    assert stored(upgraded, "secrets.json") == KEYS
    assert errors(upgraded) == []


def test_every_scene_and_playlist_plays(upgraded):
    for name, scene in BACKUP["scenes"].items():
        state = upgraded.client.post(f"/api/scenes/{quote(name)}/play")
        lasting = {key: scene[key] for key in scene.keys() - {"transition_ms", "duration_ms"}}
        assert state == state | lasting | {"scene": name}
    for name, playlist in BACKUP["playlists"].items():
        assert upgraded.client.post(f"/api/playlists/{quote(name)}/play")["playlist"] == name
        scenes = [entry["scene"] for entry in playlist["entries"]]
        eventually(lambda scenes=scenes: upgraded.client.get("/api/state")["scene"] in scenes)
    assert errors(upgraded) == []


def test_the_schedule_fires(simulator):
    # Friday 2 January 2026, 07:29 in the config's time zone.
    board = simulator(files=FLASH, settings={"clock": 9498 * 86400 + 6 * 3600 + 29 * 60})
    assert board.client.get("/api/state")["scene"] == ANSWERS["state"]["scene"]
    board.order("hurry", 65_000)
    assert board.client.get("/api/state")["scene"] == BACKUP["schedule"]["entries"][0]["scene"]


def test_wled_presets_keep_their_numbers(upgraded):
    def names(presets):
        return {number: preset.get("n") for number, preset in presets.items()}

    assert names(upgraded.client.get("/presets.json")) == names(ANSWERS["presets"])


def test_the_backup_restores_onto_a_new_board(simulator):
    board = simulator()
    boots = board.boots
    status, _, reply = ask(board, "POST", "/api/restore", BACKUP_BYTES)
    items = len(BACKUP["scenes"]) + len(BACKUP["playlists"]) + len(["schedule", "config"])
    assert (status, json.loads(reply)) == (200, {"restored": items, "restarting": True})
    board.wait_until_listening(boots)

    for name, content in FLASH.items():
        if name.startswith(("scenes/", "playlists/", "schedule")):
            assert stored(board, name) == json.loads(content), name
    assert board.client.get("/api/config") == BACKUP["config"]
    board.client.post("/api/state", {"scene": ANSWERS["state"]["scene"], "transition_ms": 0})
    eventually(lambda: board.wire == WIRE)
    assert board.client.get("/api/status")["error"] is None
