"""The server's limits, with the heap capped as on the chip."""

import contextlib
import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.http import ask, connect, exchange, request, websocket_request
from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG

CONFIG = DEFAULT_CONFIG | {
    "wifi": {"ssid": "home"},
    "outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 300}],
}


def cases(board):
    def post(body, **headers):
        return request(board, "POST", "/api/state", body, **headers)

    return [
        (200, request(board, "GET", "/api/status")),
        (200, request(board, "GET", "/api/state", Cookie="c=" + "x" * 8000)),
        (200, request(board, "GET", "/api/frame")),
        (200, post({"brightness": 200})),
        (200, post({"speed": 150})),
        (200, request(board, "GET", "/api/scenes/Candle")),
        (400, post({"brightness": -1})),
        (400, post(b'{"brightness": 1')),
        (400, post(b"[" * 400)),
        (400, post(b'{"color": "\xff"}')),
        (400, post(b"")),
        (400, post(b"{}", **{"Content-Length": "-1"})),
        (400, b"\x16\x03\x01 not http\r\n\r\n"),
        (400, b"GET / HTTP/1.1\r\nno colon\r\n\r\n"),
        (401, request(board, "GET", "/api/state", token="wrong")),
        (404, request(board, "GET", "/../secrets.json")),
        (404, request(board, "GET", "/api/nothing")),
        (405, request(board, "DELETE", "/api/state")),
        (411, post(b"", Transfer_Encoding="chunked")),
        (413, post(b"", **{"Content-Length": 10**12})),
        (414, b"GET /" + b"a" * 3000),
        (431, b"GET / HTTP/1.1\r\nCookie: " + b"a" * 17000),
        (431, b"GET / HTTP/1.1\r\n" + b"A: b\r\n" * 70),
    ]


@pytest.fixture
def board(simulator):
    board = simulator(CONFIG)
    board.client.post("/api/state", {"effect": "rainbow"})
    return board


def is_closed(sock):
    with contextlib.suppress(ConnectionError):
        while sock.recv(65536):
            pass
    return True


def test_each_limit_is_refused_with_its_status_before_the_rest_arrives(board):
    for expected, data in cases(board):
        status, _, body = exchange(board, data)
        assert status == expected, data[:60]
        assert ("error" in json.loads(body) and len(json.loads(body)) == 1) == (expected != 200)


def test_ten_thousand_requests_leave_the_frames_running_and_the_heap_level(board):
    def run(count, seed):
        chance = random.Random(seed)
        known = cases(board)
        for number in range(count):
            if number % 10 == 0:
                # Names that the board has never seen must not pile up in its memory.
                junk = f"x{chance.getrandbits(40)}"
                body = chance.choice([{junk: 1}, {"effect": junk}, {"scene": junk}, {"color": junk}])
                assert ask(board, "POST", "/api/state", body)[0] in (400, 404)
            elif number % 50 == 1:
                with connect(board) as sock:
                    sock.sendall(chance.choice(known)[1][: chance.randrange(60)])
            else:
                expected, data = chance.choice(known)
                status = exchange(board, data)[0]
                # A client that this machine holds up for long loses its place, as a slow one should.
                assert (status or exchange(board, data)[0]) == expected

    run(300, 0)
    before, frames, boots = board.live_heap(), board.chains[4].frames, board.boots
    with ThreadPoolExecutor(5) as pool:
        list(pool.map(run, [2000] * 5, range(1, 6)))
    assert board.chains[4].frames > frames + 100
    assert board.live_heap() - before < 2000
    assert board.client.get("/api/status")["error"] is None and board.boots == boots


def test_silent_and_slow_clients_make_room_and_time_out(board):
    with contextlib.ExitStack() as stack:
        idle = [stack.enter_context(connect(board)) for _ in range(16)]
        for sock in idle[::2]:
            sock.sendall(b"GET /api/state HTT")
        assert board.client.get("/api/state")["effect"] == "rainbow"
        unfinished = stack.enter_context(connect(board))
        unfinished.sendall(request(board, "POST", "/api/state", b"{" * 100)[:-50])
        board.order("hurry", 6000)
        assert all(is_closed(sock) for sock in [*idle, unfinished])


@pytest.mark.parametrize(("moment", "times"), [("after accept", 12), ("in accept", 1)])
def test_a_full_heap_at_accept_costs_only_that_client(board, moment, times):
    with connect(board) as held:
        held.sendall(websocket_request(board))
        assert b" 101 " in held.recv(300)
        for _ in range(times):
            board.order("no_memory", moment)
            assert ask(board, "GET", "/api/state")[0] is None
        assert board.client.get("/api/status")["error"] is None
        # Those that were open before still have their deadlines.
        board.order("hurry", 11_000)
        assert is_closed(held)


def test_a_websocket_that_stalls_is_dropped_and_holds_nothing_up(board):
    def stall():
        with connect(board) as sock:
            sock.sendall(websocket_request(board))
            assert b"s3pPLMBiTxaQ9kYGzzhZRbK+xOo=" in sock.recv(300)  # the example in RFC 6455
            sock.sendall(b"\x81\x85\0\0\0\0frame" * 3000)
            frames = board.chains[4].frames
            for level in range(20):
                assert (
                    board.client.post("/api/state", {"brightness": 200 + level})["brightness"] == 200 + level
                )
            eventually(lambda: board.chains[4].frames > frames + 10)
            for _ in range(4):
                board.order("skip", 11_000)
                board.order("hurry", 600)
            heap = board.live_heap()
            assert is_closed(sock)
            return heap

    first = stall()
    assert stall() - first < 1500


def test_a_trigger_is_on_the_wire_within_two_frames(board):
    # The reply is written in the turn that parses the request, which marks that moment among the frames.
    for level in range(1, 10):
        board.client.post("/api/state", {"effect": "rainbow", "transition_ms": 0})
        since_parsed = []
        board.events.pop("replied", None)
        board.on_frame = lambda burst, wire, seen=since_parsed: (
            seen.append(wire) if "replied" in board.events else None
        )
        board.order("announce_replies", True)
        board.client.post("/api/state", {"effect": "solid", "color": [level, 0, 0, 0], "transition_ms": 0})
        eventually(lambda seen=since_parsed: seen)
        board.order("announce_replies", False)
        assert since_parsed[0] == bytes([0, level, 0, 0]) * 300
