"""An error goes when its cause does. Wi-Fi's is in test_wifi."""

import contextlib
import socket
import struct

from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG


def error(board):
    return board.client.get("/api/status")["error"]


def test_a_damaged_scene_is_reported_until_it_is_saved_again(simulator):
    board = simulator(files={"scenes/tea.json": b"{"})
    assert board.client.get("/api/backup")["scenes"] == {}
    board.client.put("/api/scenes/other", {})
    assert "scenes/tea.json.damaged" in error(board)
    board.client.put("/api/scenes/tea", {})
    assert error(board) is None


def test_damaged_keys_stay_reported_though_new_ones_are_stored(simulator):
    assert "tungsten token" in error(simulator(files={"secrets.json": b"{"}))


def test_a_service_that_runs_again_is_no_longer_reported(simulator):
    board = simulator(DEFAULT_CONFIG | {"ntp": False}, {"schedule.json": {"entries": 7}})
    eventually(lambda: "schedule stopped" in str(error(board)))
    board.order("hurry", 12_000)
    assert "schedule stopped" in error(board)
    (board.data / "schedule.json").write_text('{"entries": []}')
    board.order("hurry", 6000)
    assert error(board) is None


def test_a_clock_that_cannot_be_set_is_reported_until_it_is(simulator):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        server.setblocking(False)
        ntp = {"host": "127.0.0.1", "port": server.getsockname()[1]}
        config = DEFAULT_CONFIG | {"fps": 1, "wifi": {"ssid": "home"}, "ntp": ntp}
        board = simulator(config, {"schedule.json": {"entries": []}}, settings={"clock": 0})
        eventually(lambda: board.order("hurry", 30_000) and error(board), 120)
        assert error(board).startswith("ntp: 127.0.0.1 does not give the time")

        def answer():
            board.order("hurry", 900)
            with contextlib.suppress(BlockingIOError):
                while True:
                    question, asker = server.recvfrom(100)
                    server.sendto(
                        b"\x24\1" + bytes(22) + question[40:] + struct.pack(">8xI4x", 4_000_000_000), asker
                    )

        eventually(lambda: answer() or error(board) is None, 120)
