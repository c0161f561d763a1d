"""Scenes, playlists, timers and the button, on the real firmware. `hurry` moves the board's clock."""

import json

import pytest

from tungsten.client import Refused, quote
from tungsten.project import DEFAULT_CONFIG

COLORS = {"red": "00ff0000", "green": "ff000000", "blue": "0000ff00"}


def showing(board):
    pixel = board.wire[0][:4].hex()
    return next(
        (name for name, value in COLORS.items() if value == pixel), "dark" if pixel == "00000000" else pixel
    )


@pytest.fixture
def board(simulator):
    scenes = {
        f"scenes/{name}.json": {"color": hex_, "transition_ms": 0}
        for name, hex_ in (("red", "#f00"), ("green", "#0f0"), ("blue", "#00f"))
    }
    return simulator(DEFAULT_CONFIG | {"button": {"pin": 0}}, scenes)


def watch(board, ms):
    seen = []
    board.on_frame = lambda burst, wire: (
        seen.append(showing(board)) if seen[-1:] != [showing(board)] else None
    )
    board.order("hurry", ms)
    board.on_frame = lambda burst, wire: None
    return seen


def test_every_starter_scene_plays(simulator):
    board = simulator()
    names = board.client.get("/api/scenes")["scenes"]
    assert len(names) >= 8
    for name in names:
        assert board.client.post(f"/api/scenes/{quote(name)}/play")["scene"] == name
    assert board.client.get("/api/status")["error"] is None


def test_a_timed_scene_gives_way_to_what_was_showing(board):
    board.client.post("/api/scenes/red/play")
    board.client.post("/api/state", {"scene": "blue", "duration_ms": 60_000})
    board.client.post("/api/state", {"scene": "green", "duration_ms": 60_000})
    assert watch(board, 50_000)[-1] == "green"
    assert watch(board, 11_000)[-1] == "red"
    assert board.client.get("/api/state")["scene"] == "red"


def test_a_doorbell_in_the_dark_leaves_it_dark(board):
    board.client.post("/api/state", {"on": False, "transition_ms": 0})
    board.client.post("/api/state", {"scene": "blue", "duration_ms": 30_000})
    assert watch(board, 31_000)[-2:] == ["blue", "dark"]


def test_the_sleep_timer_fades_out_and_switches_off(board):
    board.client.post("/api/state", {"scene": "red", "sleep_ms": 100_000})
    assert watch(board, 60_000)[-1] == "red"
    levels = []
    board.on_frame = lambda burst, wire: levels.append(sum(wire))
    board.order("hurry", 41_000)
    assert levels == sorted(levels, reverse=True) and len(set(levels)) > 500 and levels[-1] == 0
    assert board.client.get("/api/state")["on"] is False


def put_playlist(board, names, **more):
    entries = [{"scene": name, "duration_ms": 20_000} for name in names]
    board.client.put("/api/playlists/evening", {"entries": entries, **more})
    board.client.post("/api/playlists/evening/play")
    board.order("hurry", 100)


def test_a_playlist_goes_round_in_order_until_the_look_is_changed(board):
    put_playlist(board, ["red", "missing", "blue", "green"])
    board.client.post("/api/state", {"brightness": 255})
    assert watch(board, 85_000) == ["red", "blue", "green", "red", "blue"]
    assert "missing" in board.client.get("/api/status")["error"]
    assert board.client.post("/api/state", {"color": "#0f0", "transition_ms": 0})["playlist"] is None
    board.order("hurry", 100)
    assert watch(board, 45_000) == ["green"]


def test_a_shuffled_playlist_plays_each_once_a_round_in_changing_order(board):
    put_playlist(board, COLORS, shuffle=True)
    seen = []
    for _ in range(60):
        seen.append(board.client.get("/api/state")["scene"])
        board.order("skip", 20_000)
        board.order("hurry", 30)
    rounds = [tuple(seen[at : at + 3]) for at in range(0, 60, 3)]
    assert all(sorted(order) == sorted(COLORS) for order in rounds) and len(set(rounds)) > 1
    assert all(one != other for one, other in zip(seen, seen[1:]))


def test_a_playlist_that_does_not_repeat_stays_on_its_last_scene(board):
    put_playlist(board, ["red", "blue"], repeat=False)
    assert watch(board, 70_000) == ["red", "blue"]
    assert board.client.get("/api/state")["playlist"] is None


def test_the_button_toggles_and_steps(board):
    def press(ms):
        board.order("press", [0, ms])
        board.order("hurry", ms + 1000)
        return showing(board)

    board.client.post("/api/scenes/green/play")
    assert [press(5), press(150), press(150), press(900), press(900)] == [
        "green",
        "dark",
        "green",
        "red",
        "blue",
    ]


def test_after_a_power_cut_the_state_returns_without_wi_fi(simulator):
    board = simulator(DEFAULT_CONFIG | {"wifi": {"ssid": "home"}}, settings={"router": False})
    state = board.client.post("/api/state", {"color": "#00f", "brightness": 255})
    board.order("hurry", 3500)
    board.stop()
    board.start()
    board.order("hurry", 600)
    assert showing(board) == "blue"
    assert board.client.get("/api/state") == state
    assert not board.client.get("/api/status")["wifi"]["connected"]


def test_a_playlist_survives_a_power_cut(board):
    put_playlist(board, ["red", "blue"])
    board.order("hurry", 3500)
    board.stop()
    board.start()
    assert watch(board, 30_000)[-2:] == ["red", "blue"]


def test_dragging_a_slider_is_one_write_and_a_busy_automation_one_a_minute(simulator):
    board = simulator()

    def stored():
        path = board.data / "state.json"
        return json.loads(path.read_text())["brightness"] if path.exists() else None

    for level in range(1, 30):
        board.client.post("/api/state", {"brightness": level})
        board.order("hurry", 200)
        assert stored() is None
    board.order("hurry", 3500)
    assert stored() == 29
    written = set()
    for level in range(100, 160):
        board.client.post("/api/state", {"brightness": level, "transition_ms": 0})
        board.order("hurry", 4000)
        written.add(stored())
    assert 10 <= len(written) <= 16
    board.order("hurry", 61_000)
    assert stored() == 159


def test_a_state_that_no_longer_fits_keeps_what_it_can(simulator):
    state = {
        "version": 1,
        "on": True,
        "brightness": 77,
        "effect": "comet",
        "zones": {"gone": {"effect": "solid"}},
    }
    board = simulator(files={"state.json": state})
    restored = board.client.get("/api/state")
    assert (restored["effect"], restored["brightness"]) == ("comet", 77)
    assert "gone" in board.client.get("/api/status")["error"]


def test_150_scenes_take_no_more_memory_than_three(board):
    def store(names):
        for name in names:
            board.client.put(f"/api/scenes/scene-{name}", {"color": "red"})
        board.client.get("/api/scenes")
        board.client.get("/api/state")
        return board.live_heap()

    few = store(range(3))
    assert store(range(150)) - few < 3000  # 20 bytes a scene would not hold even its name
    assert len(board.client.get("/api/scenes")["scenes"]) == 153
    with pytest.raises(Refused, match="200 are stored"):
        store(range(150, 200))
