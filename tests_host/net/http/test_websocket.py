"""RFC 6455: with raw bytes, and against the `websockets` library."""

import asyncio
import contextlib
import io
import json
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosedError, InvalidStatus
from websockets.frames import Frame, Opcode
from websockets.sync.client import connect as connect_library

from firmware.net.http.framing import Violation, WebSocket
from firmware.net.tcp import Connection
from support.http import connect, websocket_request
from support.waiting import eventually
from tungsten.virtual.cpython import asyncio as device_asyncio

MORE, TEXT, BINARY, CLOSE, PING, PONG = 0, 1, 2, 8, 9, 10
MASK = b"\x11\x22\x33\x44"


def frame(opcode, payload=b"", final=True, width=None):
    """From a client. `width` is that of the extended length, in bytes."""
    width = width or (2 if len(payload) > 125 else 0)
    length = bytes([0x80 | {0: len(payload), 2: 126, 8: 127}[width]])
    length += len(payload).to_bytes(width, "big") if width else b""
    masked = bytes(byte ^ MASK[at % 4] for at, byte in enumerate(payload))
    return bytes([final << 7 | opcode]) + length + MASK + masked


def code(number):
    return number.to_bytes(2, "big")


def frames_from(stream):
    """The opcode and payload of each of the server's frames, until it closes the connection."""
    while head := stream.read(2):
        assert head[0] & 0xF0 == 0x80 and head[1] < 0x80
        length = head[1] if head[1] < 126 else int.from_bytes(stream.read(2 if head[1] == 126 else 8), "big")
        yield head[0] & 15, stream.read(length)


@contextlib.contextmanager
def raw(board):
    with connect(board) as sock, sock.makefile("rb") as stream:
        sock.sendall(websocket_request(board))
        assert b" 101 " in stream.readline()
        while stream.readline().strip():
            pass
        yield sock, frames_from(stream)


def library(board):
    protocols = ["tungsten", "token." + board.token]
    return connect_library(f"ws://127.0.0.1:{board.port}/api/ws", subprotocols=protocols, proxy=None)


VIOLATIONS = {
    "unmasked": (b"\x81\x05frame", 1002),
    "a reserved bit": (frame(0x40 | TEXT, b"frame"), 1002),
    "an unknown kind of data": (frame(3), 1002),
    "an unknown control frame": (frame(11), 1002),
    "a fragmented ping": (frame(PING, final=False), 1002),
    "a long ping": (frame(PING, bytes(126)), 1002),
    "a continuation of nothing": (frame(MORE, b"x"), 1002),
    "a message inside another": (frame(TEXT, b"{", final=False) + frame(TEXT, b"}"), 1002),
    "half a close code": (frame(CLOSE, b"\3"), 1002),
    "a close code that is never sent": (frame(CLOSE, code(1005)), 1002),
    "a reason that is not UTF-8": (frame(CLOSE, code(1000) + b"\xff"), 1007),
    "text that is not UTF-8": (frame(TEXT, b"\xc3("), 1007),
    "a long message": (frame(TEXT, bytes(2049)), 1009),
    "long fragments": (frame(BINARY, bytes(2000), final=False) + frame(MORE, bytes(49)), 1009),
    "a vast length, and no payload": (b"\x82\xff" + b"\xff" * 8, 1009),
}


def test_each_violation_is_closed_with_its_code_and_nothing_follows(simulator):
    board = simulator()
    for name, (data, expected) in VIOLATIONS.items():
        with raw(board) as (sock, frames):
            sock.sendall(data)
            assert list(frames)[-1] == (CLOSE, code(expected)), name
    assert board.client.get("/api/status")["error"] is None


@pytest.mark.parametrize("payload", [b"", code(1001), code(4000) + "tschüß".encode()])
def test_a_close_is_echoed(simulator, payload):
    with raw(simulator()) as (sock, frames):
        sock.sendall(frame(CLOSE, payload))
        assert list(frames)[-1] == (CLOSE, payload[:2])


def test_every_width_of_length_is_read_and_a_ping_may_come_between_fragments(simulator):
    board = simulator()
    board.client.put("/api/scenes/%C3%BC", {})
    scene = '{"scene": "ü"}'.encode()
    messages = [
        frame(TEXT, b'{"brightness": 1}'.ljust(125)),
        frame(TEXT, b'{"brightness": 2}'.ljust(126)),
        frame(BINARY, b'{"brightness": 3}'.ljust(2048)),
        frame(TEXT, b'{"brightness": 4}', width=8),
        # The cut is inside the ü.
        frame(TEXT, scene[:12], final=False) + frame(PING, b"between") + frame(MORE, scene[12:]),
    ]
    with raw(board) as (sock, frames):
        for level, message in zip((1, 2, 3, 4, 4), messages):
            sock.sendall(message + frame(PING, b"after"))
            pongs = []
            while b"after" not in pongs:
                pongs.append(next(payload for opcode, payload in frames if opcode == PONG))
            assert board.client.get("/api/state")["brightness"] == level
    assert pongs == [b"between", b"after"] and board.client.get("/api/state")["scene"] == "ü"


def test_the_library_gets_long_frames_pongs_and_a_clean_close(simulator):
    board = simulator({"max_milliamps": 9000, "outputs": [{"pin": 4, "part": "WS2812B", "count": 1500}]})
    with library(board) as link:
        assert link.subprotocol == "tungsten" and link.ping(b"there?").wait(20)
        link.send(['{"color": [1, 2', ", 3, 0], ", '"transition_ms": 0}'])
        eventually(lambda: board.wire == [bytes([2, 1, 3]) * 1500])
        link.send("frame")
        assert next(message for message in link if isinstance(message, bytes)) == b"\0" + board.wire[0]
    assert link.close_code == 1000
    with library(board) as link, pytest.raises(ConnectionClosedError, match="1009"):
        link.send("x" * 70_000)
        list(link)


def test_three_may_be_open_and_a_closed_one_gives_its_place_back(simulator):
    board = simulator()
    with library(board), library(board):
        with library(board), pytest.raises(InvalidStatus, match="429"), library(board):
            pass
        with library(board) as link:
            assert "state" in json.loads(link.recv(20))


class Socket:
    """Moves at most `piece` bytes at a time, and makes every other write wait."""

    def __init__(self, incoming=b"", piece=1000):
        self.incoming, self.piece = io.BytesIO(incoming), piece
        self.sent = io.BytesIO()
        self.full = False

    def setblocking(self, blocking):
        pass

    def ioctl(self, request, events):
        return events

    def read(self, most):
        return self.incoming.read(min(most, self.piece))

    def write(self, data):
        self.full = not self.full
        return None if self.full else self.sent.write(data[: self.piece])


def sent_by(sock, *messages):
    """What goes out when each message is sent by a task of its own."""

    async def run():
        link = WebSocket(Connection(sock, ""))
        await asyncio.gather(*map(link.send, messages))

    device_asyncio.run(run())
    return sock.sent.getvalue()


@pytest.mark.parametrize("size", [0, 125, 126, 65_535, 65_536])
def test_a_frame_is_written_as_the_library_writes_it(size):
    data = bytes(at % 251 for at in range(size))
    assert sent_by(Socket(), (data[:1], data[1:])) == Frame(Opcode.BINARY, data).serialize(mask=False)


def test_writers_take_turns_however_slow_the_reader():
    messages = [bytes([number]) * 3000 for number in range(3)]
    sent = sent_by(Socket(piece=100), *messages)
    assert sorted(frames_from(io.BytesIO(sent))) == [(BINARY, message) for message in messages]


def test_a_long_message_is_not_copied():
    wire = bytearray(1_000_000)
    sock = Socket()
    sizes = []
    sock.write = lambda data: sizes.append(len(data)) or len(data)
    tracemalloc.start()
    try:
        sent_by(sock, (b"\0", wire))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sum(sizes) == 10 + 1 + len(wire) and peak < len(wire) // 4


def received_from(data, piece):
    messages = []

    async def run():
        link = WebSocket(Connection(Socket(data, piece), ""))
        with contextlib.suppress(EOFError, Violation):
            while (message := await link.receive()) is not None:
                messages.append(message)

    device_asyncio.run(run())
    return messages


@given(st.lists(st.lists(st.binary(max_size=300), min_size=1, max_size=3), max_size=3), st.integers(20, 600))
def test_the_librarys_fragments_are_joined_however_they_arrive(messages, piece):
    data = b"".join(
        Frame(Opcode.CONT if at else Opcode.BINARY, part, at == len(parts) - 1).serialize(mask=True)
        for parts in messages
        for at, part in enumerate(parts)
    )
    assert received_from(data, piece) == [b"".join(parts) for parts in messages]


@given(st.binary(max_size=40), st.integers(1, 9))
def test_any_bytes_end_in_messages_or_a_closed_socket(junk, piece):
    assert received_from(frame(TEXT, b"first") + junk, piece)[0] == b"first"
