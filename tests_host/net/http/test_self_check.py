"""A deaf server restarts the board, and nothing else does."""

import contextlib

import pytest

from support.http import ask, connect, request, websocket_request
from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG

HOME = DEFAULT_CONFIG | {"wifi": {"ssid": "home"}}
# A deaf server is given 141 s at most.
LONG_MS = 160_000


def restarts(board):
    return [line.partition("restarting, because ")[2] for line in board.log if "restarting, because " in line]


def assert_never_restarted(board):
    assert restarts(board) == [] and list(board.log).count("tungsten: running") == 1


@pytest.mark.parametrize(
    ("fault", "value", "why"),
    [
        ("deaf_listener", True, "does not answer"),
        ("sockets_lost", 8, "cannot accept connections"),
        ("sockets_lost", 9, "does not answer"),
    ],
)
def test_a_deaf_server_restarts_the_board_with_the_same_light(simulator, fault, value, why):
    board = simulator(HOME)
    board.client.post("/api/state", {"brightness": 77})
    board.order(fault, value)
    board.hurry_to_restart(LONG_MS)
    assert restarts(board) == ["the web server " + why]
    assert board.client.get("/api/state")["brightness"] == 77


def test_a_listener_that_never_opens_restarts_the_board(simulator):
    board = simulator(HOME)
    board.settings["sockets_lost"] = 10
    boots = board.boots
    board.client.post("/api/restart")
    eventually(lambda: board.boots > boots and "joining" in board.events)
    del board.settings["sockets_lost"]
    board.hurry_to_restart(LONG_MS)
    assert restarts(board) == ["the web server cannot listen"]


def test_a_board_without_visitors_visits_itself_and_runs_on(simulator):
    board = simulator(HOME)
    board.order("hurry", LONG_MS)
    assert board.events["visited_itself"] and board.client.get("/api/status")["error"] is None
    assert_never_restarted(board)


def test_a_board_with_visitors_does_not_visit_itself(simulator):
    board = simulator(HOME)
    for _ in range(5):
        assert ask(board, "GET", "/api/state")[0] == 200
        board.order("hurry", 30_000)
    assert "visited_itself" not in board.events


@pytest.mark.parametrize(
    ("config", "settings"),
    [(DEFAULT_CONFIG, {}), (HOME, {"router": False}), (HOME, {"no_loopback": True})],
    ids=["set-up network", "no Wi-Fi", "no loopback"],
)
def test_a_board_that_cannot_be_judged_is_left_alone(simulator, config, settings):
    board = simulator(config, settings=settings | {"deaf_listener": True})
    board.order("hurry", LONG_MS)
    assert_never_restarted(board)


def test_spells_without_a_free_socket_do_not_add_up(simulator):
    board = simulator(HOME)
    # Each costs four or five of the seven tries.
    for _ in range(2):
        board.order("sockets_lost", 9)
        board.order("hurry", 95_000)
        board.order("sockets_lost", 0)
        board.order("hurry", 15_000)
    assert_never_restarted(board)


def test_a_server_whose_places_are_all_held_by_slow_clients_is_left_alone(simulator):
    board = simulator(HOME)
    with contextlib.ExitStack() as stack:
        socks = [stack.enter_context(connect(board)) for _ in range(3)]
        for sock in socks:
            sock.sendall(websocket_request(board))
            assert b" 101 " in sock.recv(300)
        uploads = []
        for _ in range(2):
            uploads.append(stack.enter_context(connect(board)))
            head = request(board, "POST", "/api/restore", Expect="100-continue", **{"Content-Length": 9000})
            uploads[-1].sendall(head)
            assert b" 100 " in uploads[-1].recv(300)
        for _ in range(LONG_MS // 2000):
            for sock in socks:
                sock.sendall(b"\x8a\x80\0\0\0\0")  # a pong
                with contextlib.suppress(BlockingIOError):
                    sock.setblocking(False)
                    assert sock.recv(65536)
            for upload in uploads:
                upload.sendall(b" ")
            board.order("hurry", 2000)
        assert "visited_itself" not in board.events
    assert_never_restarted(board)
