"""The UDP ports that `wled` opens, on the whole firmware."""

import contextlib
import socket

import pytest

from net.streams.packets import ddp, dnrgb, e131, hyperion, ledfx
from support.waiting import eventually
from tungsten.virtual.board.socket import MAX_SOCKETS
from tungsten.virtual.ports import free_port

DDP, WLED, SACN = 4048, 21324, 5568
RED, GREEN, BLUE, BLACK = b"\0\xff\0\0", b"\xff\0\0\0", b"\0\0\xff\0", bytes(4)
SRGB_RED, SRGB_GREEN = b"\xff\0\0", b"\0\xff\0"


@pytest.fixture
def start(simulator):
    with socket.socket(type=socket.SOCK_DGRAM) as sock:

        def start(count=4, settings=None, **more):
            output = {"pin": 4, "part": "SK6812MINIRGBW-WS", "count": count}
            config = {"max_milliamps": 100_000, "outputs": [output], "wled": True, **more}
            settings = settings or {"ports": {str(port): free_port() for port in (DDP, WLED, SACN)}}
            board = simulator(config, {"state.json": {"color": [0, 0, 255, 0]}}, settings=settings)

            def send(port, *packets):
                for packet in packets:
                    sock.sendto(packet, ("127.0.0.1", board.events[f"udp {port}"]))

            board.send = send
            board.status = lambda: board.client.get("/api/status")
            return board

        yield start


def shows(board, wire):
    eventually(lambda: board.wire == [wire])


def frames_from_now(board):
    seen = []
    board.on_frame = lambda burst, wire: seen.append(wire)
    return seen


def test_each_format_is_shown_and_a_time_out_of_0_ends_the_stream(start):
    board = start()
    for packet, wire in (
        (b"\2\xff" + SRGB_RED * 3 + b"\xff", RED * 3 + BLACK),
        (b"\1\xff\3" + SRGB_GREEN + b"\xc8" + SRGB_GREEN + b"\0\0\0\0\1", BLACK + RED * 2 + GREEN),
        (b"\4\xff\0\1" + SRGB_GREEN, BLACK + GREEN + RED + GREEN),
        (b"\3\xff" + b"\1\2\3\4" * 9, b"\2\1\3\4" * 4),
        (b"\5\xff\0\2" + b"\5\6\7\x08" * 9, b"\2\1\3\4" * 2 + b"\6\5\7\x08" * 2),
        (b"\2\0", BLUE * 4),
    ):
        board.send(WLED, b"\0" * 40, b"\4", b"\5\xff\xff\xff", packet)
        shows(board, wire)


def test_the_time_out_is_the_packets_own_and_255_is_none(start):
    board = start()
    board.send(WLED, b"\2\xc8" + SRGB_RED * 4)
    shows(board, RED * 4)
    board.order("hurry", 4000)
    assert board.status()["streaming"]
    board.send(WLED, b"\2\1" + SRGB_GREEN * 4)
    shows(board, BLUE * 4)

    board.send(WLED, b"\2\xff" + SRGB_RED * 4)
    shows(board, RED * 4)
    board.order("hurry", 4000)
    assert board.status()["streaming"]
    # A still picture is switched off and on, and gives way to another sender.
    for on, wire in ((False, BLACK), (True, RED)):
        board.client.post("/api/state", {"on": on, "transition_ms": 0})
        shows(board, wire * 4)
    board.send(DDP, ddp(SRGB_GREEN * 4))
    shows(board, GREEN * 4)


@pytest.mark.parametrize("sent", [600, 500])
def test_a_frame_in_several_dnrgb_packets_is_shown_whole(start, sent):
    board = start(600)
    board.send(WLED, *dnrgb(SRGB_RED * sent))
    shows(board, RED * sent + BLACK * (600 - sent))
    seen = frames_from_now(board)
    board.send(WLED, *dnrgb(SRGB_GREEN * sent))
    shows(board, GREEN * sent + BLACK * (600 - sent))
    assert all(wire[:4] == wire[4 * sent - 4 : 4 * sent] for wire in seen)


def test_ddp_streams_with_only_wled_on_and_its_frame_is_made_for_the_first_packet(start):
    board = start(1000)
    board.status()
    before = board.order("heap")
    board.send(DDP, *ledfx(SRGB_RED * 1000, 0))
    shows(board, RED * 1000)
    assert board.order("heap") > before + 2000
    board.send(DDP, *hyperion(SRGB_GREEN * 1000, 0))
    shows(board, GREEN * 1000)


def test_the_status_says_once_why_packets_are_dropped_until_some_show_or_none_come(start):
    board = start()
    for _ in range(50):
        board.send(DDP, ddp(SRGB_RED * 4, 900))
    assert "channel 901" in eventually(lambda: board.status()["error"])
    board.send(DDP, ddp(SRGB_RED * 4))
    shows(board, RED * 4)
    assert board.status()["error"] is None
    assert sum("dropping" in line for line in board.log) == 1

    board.order("hurry", 3000)
    board.send(WLED, b"\x9c\xda")
    assert "format 156" in eventually(lambda: board.status()["error"])
    board.order("hurry", 11_000)
    assert board.status()["error"] is None


def test_the_next_sender_takes_over_with_no_glimpse_of_the_scene(start):
    board = start(sacn=True)
    low = (e131(SRGB_GREEN * 4, sequence=number, sender=2, priority=50) for number in range(10_000))
    board.send(SACN, e131(SRGB_RED * 4))
    shows(board, RED * 4)
    seen = frames_from_now(board)
    # First the higher sender falls silent. Then the lower terminates, while DDP waits.
    eventually(lambda: board.wire == [GREEN * 4] or board.send(SACN, next(low)))
    board.send(DDP, ddp(SRGB_RED * 4))
    board.status()
    board.send(SACN, e131(b"", sequence=next(low)[111], sender=2, streamTerminated=True))
    board.status()
    eventually(lambda: board.wire == [RED * 4] or board.send(DDP, ddp(SRGB_RED * 4)))
    assert BLUE * 4 not in seen


def test_a_section_keeps_its_port_and_options_even_if_wled_would_use_that_port(start):
    board = start(ddp={"port": WLED, "first_channel": 901})
    board.send(WLED, ddp(SRGB_RED * 4, 900))
    shows(board, RED * 4)
    assert board.status()["error"] is None and f"udp {DDP}" not in board.events


def test_a_virtual_board_moves_a_port_that_is_taken_and_stays_there(start):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", taken := free_port()))
        board = start(settings={"psram": False}, ddp={"port": taken})
        moved = board.events[f"udp {taken}"]
    assert any(f"{taken} is taken on this computer, so send to {moved}" in line for line in board.log)
    board.send(taken, b"")  # after which the socket is opened anew
    eventually(lambda: board.wire == [RED * 4] or board.send(taken, ddp(SRGB_RED * 4)))
    assert board.events[f"udp {taken}"] == moved != taken


def test_with_every_protocol_on_idle_clients_leave_a_socket_for_a_lookup(start):
    with socket.create_server(("127.0.0.1", 0)) as broker, contextlib.ExitStack() as held:
        mqtt = {"host": "127.0.0.1", "port": broker.getsockname()[1]}
        board = start(sacn=True, mqtt=mqtt, wifi={"ssid": "home"})
        held.enter_context(broker.accept()[0])
        for _ in range(8):
            held.enter_context(socket.create_connection(("127.0.0.1", board.port)))
        eventually(lambda: board.order("sockets") == MAX_SOCKETS - 1)
        assert max(board.order("sockets") for _ in range(50)) == MAX_SOCKETS - 1
