"""After a power cut the light is as it would have been, on the real firmware."""

import json

import pytest

from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG

MINUTE, HOUR, DAY = 60, 3600, 86400
MIDNIGHT = 10_000 * DAY
UNSET = 0
SCENES = {
    "scenes/dusk.json": {"effect": "sunset", "seconds": 1800, "brightness": 200},
    "scenes/dawn.json": {"effect": "sunrise", "seconds": 1200},
    "scenes/red.json": {"color": "red"},
    "scenes/bell.json": {"color": "blue", "duration_ms": 8000},
    "playlists/evening.json": {"entries": [{"scene": "dusk", "duration_ms": 1_800_000}], "repeat": False},
    "playlists/morning.json": {
        "entries": [{"scene": "red", "duration_ms": 600_000}, {"scene": "dawn", "duration_ms": 1_200_000}],
        "repeat": False,
    },
}


@pytest.fixture
def start(simulator):
    def start(clock, *entries):
        files = SCENES | ({"schedule.json": {"entries": entries}} if entries else {})
        config = DEFAULT_CONFIG | {"ntp": False, "max_milliamps": 9000}
        return simulator(config, files, settings={"clock": clock and MIDNIGHT + clock})

    return start


def state(board):
    return board.client.get("/api/state")


def stored(board):
    return json.loads((board.data / "state.json").read_bytes())


def pass_time(board, seconds):
    board.order("skip", seconds * 1000)
    board.order("hurry", 4000)


def cut(board, until):
    board.stop()
    board.settings["clock"] = until and MIDNIGHT + until
    board.start()
    board.order("hurry", 2000)


def light(board):
    return sum(board.wire[0]) / len(board.wire[0])


def test_a_wind_down_that_has_ended_stays_dark_and_on_gives_light(start):
    board = start(UNSET)
    board.client.post("/api/state", {"scene": "dusk"})
    pass_time(board, 31 * MINUTE)
    assert not state(board)["on"]
    cut(board, UNSET)
    assert not state(board)["on"] and not light(board)
    board.client.post("/api/state", {"on": True})
    pass_time(board, HOUR)
    assert state(board)["on"] and light(board)


@pytest.mark.parametrize("command", [{"scene": "dawn"}, {"playlist": "morning"}], ids=str)
def test_with_no_clock_what_runs_for_a_set_time_goes_on_from_where_it_was(start, command):
    board = start(UNSET)
    board.client.post("/api/state", command | {"sleep_ms": 3_600_000})
    pass_time(board, 10 * MINUTE)
    pass_time(board, 6 * MINUTE)
    board.order("hurry", 61_000)
    before = light(board)
    cut(board, UNSET)
    assert light(board) == pytest.approx(before, rel=0.15)
    assert 42 * 60_000 < state(board)["sleep_ms"] < 44 * 60_000


def test_a_timed_scene_does_not_start_a_sunrise_again(start):
    board = start(UNSET)
    board.client.post("/api/state", {"scene": "dawn"})
    pass_time(board, 21 * MINUTE)
    risen = board.wire
    board.client.post("/api/state", {"scene": "bell"})
    pass_time(board, 10)
    assert board.wire == risen


@pytest.mark.parametrize(
    "back_at, on, scene",
    [(23 * HOUR + 20 * MINUTE, True, None), (27 * HOUR, False, None), (9 * DAY + 20 * HOUR, True, "red")],
)
def test_the_entries_that_were_missed_apply(start, back_at, on, scene):
    entries = [{"at": "18:00", "on": True}, {"at": "23:30", "on": False}, {"at": "02:00", "scene": "bell"}]
    board = start(23 * HOUR, *entries, {"at": "12:00", "scene": "red"})
    pass_time(board, 0)
    cut(board, back_at)
    assert (state(board)["on"], state(board)["scene"], light(board) > 0) == (on, scene, on)


@pytest.mark.parametrize("command", [{"scene": "dusk"}, {"playlist": "evening"}], ids=str)
def test_a_missed_on_gives_light_after_a_wind_down_that_ended_in_the_dark(start, command):
    board = start(23 * HOUR, {"at": "06:00", "on": True})
    board.client.post("/api/state", command)
    pass_time(board, 0)
    cut(board, 31 * HOUR)
    pass_time(board, 0)
    assert state(board)["on"] and light(board)


def test_a_missed_entry_applies_at_the_point_that_it_would_have_reached(start):
    board = start(6 * HOUR, {"at": "06:40", "scene": "dawn"})
    pass_time(board, 0)
    cut(board, 6 * HOUR + 55 * MINUTE)
    caught_up = light(board)
    cut(board, 6 * HOUR + 55 * MINUTE + 10)
    pass_time(board, 0)
    assert stored(board)["elapsed_ms"] == pytest.approx(15 * 60_000, abs=60_000)
    board.client.post("/api/state", {"scene": "dawn"})
    pass_time(board, 15 * MINUTE)
    assert caught_up == pytest.approx(light(board), rel=0.15)


def test_an_entry_that_a_person_has_overruled_is_not_applied_again(start):
    board = start(18 * HOUR - 2 * MINUTE, {"at": "18:00", "scene": "red"})
    pass_time(board, 0)
    pass_time(board, 3 * MINUTE)
    assert state(board)["scene"] == "red"
    board.client.post("/api/state", {"on": False})
    pass_time(board, 0)
    cut(board, 20 * HOUR)
    assert not state(board)["on"]


@pytest.mark.parametrize("commanded", [False, True])
def test_a_command_given_before_the_clock_is_set_stands(start, commanded):
    board = start(23 * HOUR, {"at": "23:30", "on": False})
    pass_time(board, 0)
    cut(board, UNSET)
    assert state(board)["on"]
    if commanded:
        board.client.post("/api/state", {"brightness": 9})
    board.order("set clock", MIDNIGHT + 27 * HOUR)
    pass_time(board, 0)
    eventually(lambda: stored(board)["time"] >= MIDNIGHT + 27 * HOUR)
    assert state(board)["on"] == commanded
