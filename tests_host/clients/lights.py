"""Boards for real clients to drive, and what they put on the wire."""

import contextlib

import pytest

from support.waiting import eventually
from tungsten.virtual.ports import free_port

STRIPS = {
    "rgb": {"pin": 4, "part": "WS2812B", "count": 12},
    "rgbw": {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 12},
}
LIGHT = "light.desk"
UDP_PORTS = DDP, SACN, WLED_UDP = 4048, 5568, 21324
_NO_TLS = {"set_client_cert": False, "set_ca_cert": "off"}


def config_of(strip, **more):
    return {"name": "desk", "max_milliamps": 100_000, "outputs": [STRIPS[strip]], **more}


def private_udp_ports():
    """Settings for a board, so that it shares no port with another test's."""
    return {"ports": {str(port): free_port() for port in UDP_PORTS}}


def add_to(home_assistant, integration, board, broker, light=LIGHT):
    home_assistant.route([[80, board.port], [1883, broker.port]])
    if integration == "wled":
        home_assistant.add("wled", {"host": "127.0.0.1"})
    else:
        home_assistant.add("mqtt", {"broker": "127.0.0.1", "other_settings": _NO_TLS})
    shows(home_assistant, light, state="on")


def shows(home_assistant, entity, **wanted):
    """Wait until an entity has these attributes."""
    try:
        eventually(lambda: wanted.items() <= home_assistant.entities().get(entity, {}).items())
    except AssertionError:
        found = home_assistant.entities().get(entity)
        pytest.fail(f"{entity} should show {wanted}, and shows {found}")


def post(board, **command):
    return board.client.post("/api/state", {"transition_ms": 0, **command})


def state(board):
    return board.client.get("/api/state")


def now_ms(board):
    return board.order("skip", 0) // 1000


@contextlib.contextmanager
def recording(board):
    """When each frame was sent, and its bytes."""
    frames = []
    board.on_frame = lambda burst, wire: frames.append((burst.start_ns // 1_000_000, wire))
    yield frames
    board.on_frame = lambda burst, wire: None


def frames_during(board, ms):
    with recording(board) as frames:
        board.order("hurry", ms)
    return frames


def settled(board):
    """The bytes on the wire after the default transition."""
    board.order("hurry", 600)
    return board.wire[0]
