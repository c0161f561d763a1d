"""A board whose network would die in silence notices, restarts with the same light, and says why."""

import pytest

from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG

LIGHT = {"effect": "gradient", "palette": "ocean", "brightness": 90, "transition_ms": 0}


@pytest.fixture
def board(simulator):
    return simulator(DEFAULT_CONFIG | {"wifi": {"ssid": "home"}})


@pytest.mark.parametrize(
    "setting, value, words",
    [
        ("heap_grown_by", 16_000, "the heap grew to 12"),
        ("leaked", 28_000, "Wi-Fi had only 4000 bytes"),
    ],
)
def test_it_restarts_with_the_same_light_and_reports_it(board, setting, value, words):
    state = board.client.post("/api/state", LIGHT)
    board.order("hurry", 100)
    wire = board.wire
    board.order(setting, value)
    board.hurry_to_restart(20_000)
    assert "restarted, because " + words in board.client.get("/api/status")["error"]
    assert board.client.get("/api/state") == state and board.wire == wire and board.boots == 2


def test_a_short_dip_in_wi_fi_s_memory_is_no_cause(board):
    for _ in range(4):
        for leaked, ms in ((28_000, 6000), (0, 12_000)):
            board.order("leaked", leaked)
            board.client.get("/api/status")
            board.order("hurry", ms)
    assert board.boots == 1 and board.client.get("/api/status")["error"] is None


def test_a_fault_that_keeps_coming_ends_in_safe_mode_and_not_in_a_loop(simulator):
    board = simulator(settings={"heap_grown_by": 16_000})
    eventually(lambda: board.boots == 4 and board.events.get("listening"), 60)
    board.order("hurry", 60_000)
    status = board.client.get("/api/status")
    assert board.boots == 4 and status["safe_mode"] and "the heap grew" in status["error"]


def test_packets_that_come_while_the_heap_is_measured_are_not_taken_for_growth(board):
    size = board.client.get("/api/status")["heap"]["total"]
    board.order("packets", [0, 0, 10_000, 0, 0, 0, 0, 0, 0, 6000, 0])
    for _ in range(12):
        assert board.client.get("/api/status")["heap"]["total"] == size
        board.order("hurry", 5000)
    assert board.boots == 1
