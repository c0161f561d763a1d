"""Scenes' names over HTTP: however they are composed, and when they change."""

import json

import pytest

from firmware.store import scenes
from support.http import ask
from support.waiting import eventually
from tungsten.client import Refused, quote
from tungsten.project import DEFAULT_CONFIG

CAFE, DECOMPOSED = "Caf\xe9", "Cafe\u0301"


def at(name, kind="scene"):
    return f"/api/{kind}s/{quote(name)}"


def look(brightness):
    return {"effect": "solid", "brightness": brightness}


def steps(*names, ms=60_000):
    return {"entries": [{"scene": name, "duration_ms": ms} for name in names]}


def test_a_name_is_one_name_however_it_is_composed(simulator):
    board = simulator(DEFAULT_CONFIG | {"zones": {"Ku\u0308che": {"count": 9}}}, {"scenes/a.json": {}})
    client = board.client
    client.put(at(DECOMPOSED), look(1))
    client.put(at(CAFE), look(2))
    assert client.get("/api/scenes")["scenes"] == [CAFE, "a"]
    for typed in (DECOMPOSED, "CAF\xc9"):
        assert client.get(at(typed)) == look(2)
        assert client.post(at(typed) + "/play")["scene"] == CAFE
        assert client.post("/api/state", {"scene": typed})["brightness"] == 2
    assert len(client.post("/api/state", {"zones": {"K\xfcche": {"color": "red"}}})["zones"]) == 1
    client.delete(at(DECOMPOSED))
    # Sixteen syllables just fit, and are three times as long taken apart.
    client.put(at("\u1112\u1161\u11ab" * 16), {})
    assert client.get("/api/scenes")["scenes"] == ["a", "한" * 16]
    with pytest.raises(Refused, match="scene name: must not hold control characters"):
        client.put(at("a\x9b"), {})


def test_what_the_release_stored_under_any_spelling_is_all_still_there(simulator, tungsten_cli):
    stored = {CAFE: look(1), DECOMPOSED: look(2), "The\u0301": look(3), "odd\x9b": look(4)}
    board = simulator(files={scenes.path("scene", name): scene for name, scene in stored.items()})
    client = board.client
    for name, scene in (stored | {"Th\xe9": look(3)}).items():
        assert client.post(at(name) + "/play")["brightness"] == scene["brightness"]
    assert "odd\\u009b" in tungsten_cli("list", "--host", board.url, "--token", board.token).output
    backup = client.get("/api/backup")
    assert backup["scenes"] == stored

    for order in (sorted(stored), sorted(stored, reverse=True)):
        for name in (CAFE, CAFE, "Th\xe9", "odd\x9b"):
            client.delete(at(name))
        assert client.get("/api/scenes")["scenes"] == []
        client.post("/api/restore", {"version": "1", "scenes": {name: stored[name] for name in order}})
        assert {name: client.get(at(name)) for name in stored} == stored


def presets(board):
    return {preset.get("n"): number for number, preset in board.client.get("/presets.json").items()}


def household(simulator):
    board = simulator(DEFAULT_CONFIG | {"wled": True, "ntp": False})
    board.client.put(at("Evening", "playlist"), steps("Relax", "candle", ms=2000))
    entries = [{"at": "07:00", "scene": "Candle"}, {"at": "19:00", "playlist": "Evening"}]
    board.client.put("/api/schedule", {"entries": entries})
    return board


def references(board):
    morning, evening = board.client.get("/api/schedule")["entries"]
    second_step = board.client.get(at(evening["playlist"], "playlist"))["entries"][1]
    return morning["scene"], second_step["scene"], evening["playlist"]


def test_everything_follows_a_rename(simulator):
    board = household(simulator)
    client, numbers, candle = board.client, presets(board), board.client.get(at("Candle"))
    client.post(at("Evening", "playlist") + "/play")
    assert client.post(at("Candle") + "/rename", {"name": DECOMPOSED}) == {"name": CAFE}
    client.post(at("Evening", "playlist") + "/rename", {"name": "Night"})
    assert references(board) == (CAFE, CAFE, "Night") and client.get(at(CAFE)) == candle
    numbers[CAFE], numbers["Night"] = numbers.pop("Candle"), numbers.pop("Evening")
    assert presets(board) == numbers
    eventually(lambda: board.order("hurry", 700) and client.get("/api/state")["scene"] == CAFE)
    assert client.get("/api/state")["playlist"] == "Night" and client.get("/api/status")["error"] is None

    client.post(at(CAFE) + "/play")
    for body, cause in (({"name": "Relax"}, "already a scene named Relax"), ({"name": "a/b"}, "slash")):
        with pytest.raises(Refused, match=cause):
            client.post(at(CAFE) + "/rename", body)
    client.post(at(CAFE) + "/rename", {"name": "Relax", "replace": True})
    board.stop()
    board.start()
    assert client.get("/api/state")["scene"] == "Relax" and client.get(at("Relax")) == candle
    assert presets(board)["Relax"] == numbers[CAFE] and CAFE not in presets(board)


def test_a_power_cut_after_any_step_of_a_rename_is_made_good(simulator):
    board = household(simulator)
    board.client.post(at("Candle") + "/play")
    number = presets(board)["Candle"]
    eventually(lambda: board.order("hurry", 3000) and (board.data / "state.json").exists())
    old, new = scenes.path("scene", "Candle"), scenes.path("scene", "Flame")
    written = [new, "wled-presets.json", scenes.path("playlist", "Evening"), "schedule.json", "state.json"]
    before = {path: (board.data / path).read_bytes() for path in (old, *written[1:])}
    board.client.post(at("Candle") + "/rename", {"name": "Flame"})
    after = {path: (board.data / path).read_bytes() for path in written}

    for done in range(len(written) + 2):
        board.stop()
        flash = before | {path: after[path] for path in written[:done]}
        flash["renaming.json"] = json.dumps({"kind": "scene", "old": "Candle", "new": "Flame"}).encode()
        (board.data / new).unlink()
        if done > len(written):
            del flash[old]
        for path, content in flash.items():
            (board.data / path).write_bytes(content)
        board.start()
        eventually(lambda: not (board.data / "renaming.json").exists())
        assert references(board) == ("Flame", "Flame", "Evening"), done
        assert presets(board)["Flame"] == number and "Candle" not in presets(board)
        assert board.client.get("/api/state")["scene"] == "Flame"


def test_a_schedule_names_what_is_stored_but_a_backup_need_not(simulator):
    client = simulator(DEFAULT_CONFIG | {"ntp": False}).client
    for kind in ("scene", "playlist"):
        with pytest.raises(Refused, match=rf"^entries\[1\].{kind}: Candel is not a stored {kind}"):
            client.put(
                "/api/schedule", {"entries": [{"at": "1:00", "on": 1}, {"at": "7:00", kind: "Candel"}]}
            )
    entries = [{"at": "07:00", "scene": "Gone"}, {"at": "08:00", "scene": "New"}]
    assert (
        client.post("/api/restore", {"schedule": {"entries": entries}, "scenes": {"New": {}}})["restored"]
        == 2
    )
    assert client.put("/api/schedule", client.get("/api/schedule"))["entries"][0]["scene"] == "Gone"


def test_a_long_backup_may_have_comments_and_trailing_commas(simulator):
    board = simulator()
    items = "".join(f'"{n}": {{"brightness": "{n}",}}, // it\'s "{n}, {{ {"." * 200}\n' for n in range(50))
    text = f'\ufeff/*/ "old" **/ {{"Scenes": {{{items}}},}}'
    assert json.loads(ask(board, "POST", "/api/restore", text.encode())[2])["restored"] == 50
    assert board.client.get(at("49"))["brightness"] == 49
