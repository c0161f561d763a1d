"""What each client sends, message by message, and what the strip then shows."""

import socket
import struct
from xml.etree import ElementTree

import pytest

from support.waiting import eventually
from support.wled import ask, exchange, ours
from tungsten.virtual.simulator import free_port

STRIP = {"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 4}
PARTY = {"effect": "rainbow", "speed": 137, "layers": [{"effect": "glitter"}]}
LIBRARY = {
    "scenes/party.json": PARTY,
    "scenes/tea.json": {"color": "3000K", "brightness": 90},
    "scenes/work.json": {"color": [0, 0, 0, 255]},
    "playlists/loop.json": {
        "entries": [{"scene": name, "duration_ms": 60_000} for name in ("party", "work")]
    },
}
# On the wire, which is GRBW.
DARK, RED, BLUE, WHITE = bytes(4), b"\0\xff\0\0", b"\0\0\xff\0", b"\0\0\0\xff"


@pytest.fixture
def board(simulator):
    port = free_port()
    config = {
        "outputs": [STRIP],
        "max_milliamps": 10_000,
        "dither": False,
        "wled": True,
        "ddp": {"port": port},
    }
    board = simulator(config, LIBRARY)
    red = struct.pack("!BBBBLH", 0x41, 0, 0x0B, 1, 0, 12) + b"\xff\0\0" * 4
    with socket.socket(type=socket.SOCK_DGRAM) as sock:
        board.stream_red = lambda: sock.sendto(red, ("127.0.0.1", port)) and None
        yield board


def send(board, state, method="POST", path="/json/state"):
    status, answer = ask(board, method, path, state)
    assert status == 200, answer
    return answer


def read(board):
    return ask(board, "GET", "/json/state")[1]


def native(board, **command):
    board.client.post("/api/state", {"transition_ms": 0} | command)


def shows(board, wire):
    eventually(lambda: board.wire == [wire])


def error(board):
    return board.client.get("/api/status")["error"]


def frame_after(board, ms):
    """The next frame, once the clock has moved on. A still picture is sent each second."""
    board.order("skip", ms)
    frames = []
    board.on_frame = lambda burst, wire: frames.append(wire)
    eventually(lambda: len(frames) > 1 or board.order("skip", 1000) and None)
    return frames[-1]


def test_home_assistants_two_commands_for_a_brightness_make_one_change(board):
    native(board, color=[0, 0, 0, 255], brightness=3)
    dim = eventually(lambda: 0 < board.wire[0][3] < 9 and board.wire[0])
    first_half = {"seg": [{"id": 0, "on": True, "bri": 255}], "tt": 0}
    for start in ({"on": False, "bri": 255}, {"bri": 255, "seg": {"bri": 3}}):
        send(board, start | {"tt": 0})
        shows(board, dim if "seg" in start else DARK * 4)
        frames = []
        board.on_frame = lambda burst, wire, frames=frames: frames.append(wire)
        send(board, first_half)
        board.order("skip", 50)
        assert ours(board, "on", "brightness") == ([True, 3] if "seg" in start else [False, 255])
        send(board, {"on": True, "bri": 3, "tt": 0})
        board.order("skip", 5000)
        eventually(lambda frames=frames: dim in frames)
        assert set(frames) <= {dim, DARK * 4} and ours(board, "brightness") == [3]

    native(board, on=False)
    shows(board, DARK * 4)
    send(board, first_half | {"tt": 18_000})
    send(board, {"on": True, "bri": 255, "tt": 18_000})
    assert 30 < frame_after(board, 900_000)[3] < 70  # half way, to the eye

    # With no second half, it is a command like any other, unless the light has had a newer one.
    native(board, on=False)
    send(board, first_half)
    native(board, on=False)
    assert frame_after(board, 5000) == DARK * 4
    send(board, first_half)
    board.order("skip", 5000)
    shows(board, WHITE * 4)


def test_a_state_that_is_posted_back_changes_only_what_was_changed_in_it(board):
    for command in (
        {"color": [0, 0, 0, 255]},
        {"color": "2999K", "brightness": 77, "sleep_ms": 90_001},
        {"color": {"x": 0.3, "y": 0.5}, "on": False},
        {"effect": "fire", "palette": ["red", "blue"], "speed": 999, "height": 77},
        {"scene": "party"},
        {"playlist": "loop"},
    ):
        native(board, **command)
        before, reported = board.client.get("/api/state"), read(board)
        assert send(board, reported) == send(board, {"seg": reported["seg"]}) == {"success": True}
        assert board.client.get("/api/state") == before
        send(board, reported | {"bri": 41})
        assert board.client.get("/api/state") == before | {"brightness": 41}
        native(board, brightness=42)
    assert error(board) is None

    stale = read(board)
    eventually(lambda: ours(board, "scene") == ["work"] or board.order("skip", 20_000) and None)
    send(board, stale)
    assert ours(board, "scene", "playlist") == ["work", "loop"]
    send(board, read(board) | {"ps": 2})
    assert ours(board, "scene", "playlist", "color") == ["tea", None, "3000K"]

    for key, value, color in (("col", [[9, 0, 0]], [9, 0, 0]), ("cct", 56, "3000K")):
        native(board, scene="party")
        reported = read(board)
        reported["seg"][0][key] = value
        send(board, reported)
        assert ours(board, "effect", "layers", "color") == ["solid", None, color]

    # Alone, the colour that is reported is a person's pick.
    native(board, scene="party", color="red")
    send(board, {"seg": {"col": read(board)["seg"][0]["col"]}})
    assert ours(board, "effect", "layers", "color") == ["solid", None, [255, 0, 0]]

    native(board, scene="work", brightness=255)
    shows(board, WHITE * 4)
    send(board, {"on": False, "tt": 6000})
    send(board, read(board) | {"tt": 0})
    assert frame_after(board, 1000)[3] > 100, "the fade was cut"


@pytest.mark.parametrize("look", [{"scene": "party", "brightness": 60}, {"color": "2700K", "on": False}])
def test_hyperion_stores_the_state_streams_and_restores_it(board, look):
    native(board, **look)
    before = board.client.get("/api/state")
    stored = ask(board, "GET", "/json/")[1]["state"]
    no_sync = {"udpn": {"send": False, "recv": False}}
    assert send(board, {"bri": 255, "live": True, "on": True} | no_sync, "PUT") == {"success": True}
    eventually(lambda: board.wire == [RED * 4] or board.stream_red())
    assert frame_after(board, 60_000) == RED * 4
    assert ask(board, "GET", "/json/info")[1]["live"]
    send(board, {"live": False, "tt": 0, "on": False} | no_sync, "PUT")
    shows(board, DARK * 4)
    send(board, stored | {"live": False, "tt": 0}, "PUT")
    assert board.client.get("/api/state") == before
    assert error(board) is None


def test_live_override_lasts_for_one_stream_or_for_all(board):
    native(board, color="blue")

    def stream():
        eventually(lambda: "live" in board.client.get("/api/state") or board.stream_red())

    def fall_silent():
        eventually(lambda: ours(board, "live") == [None] or board.order("skip", 3000) and None)

    for mode, afterwards in ((1, 0), (2, 2)):
        assert send(board, {"lor": mode, "v": True})["lor"] == mode
        stream()
        assert ours(board, "live") == [False]
        shows(board, BLUE * 4)
        fall_silent()
        eventually(lambda afterwards=afterwards: read(board)["lor"] == afterwards)
    stream()
    assert ours(board, "live") == [False]
    send(board, {"lor": 0})
    eventually(lambda: board.wire == [RED * 4] or board.stream_red())
    assert ask(board, "POST", "/json", {"seg": {"i": ["0000ff"]}})[0] == 409
    send(board, {"lor": 1})
    shows(board, BLUE * 4)


def test_moonraker_paints_pixels_until_the_next_preset(board):
    def paint(items, brightness=255):
        send(
            board,
            {"on": True, "tt": 0, "bri": brightness, "seg": {"bri": brightness, "i": items}},
            path="/json",
        )

    native(board, scene="party", on=False)
    paint([0, 30, [0, 0, 255, 0]])
    shows(board, BLUE * 4)
    paint([2, [0, 0, 0, 255]])
    shows(board, BLUE * 2 + WHITE + BLUE)
    paint([[255, 0, 0, 0], "000000", "3", "FF0000", 9, "FF0000"])
    shows(board, RED + DARK + WHITE + RED)
    assert send(board, read(board) | {"v": True})["seg"][0]["frz"]
    send(board, {"tt": 0, "bri": 128})
    eventually(lambda: 0 < board.wire[0][1] == board.wire[0][11] < 100)
    send(board, {"on": False})
    shows(board, DARK * 4)
    send(board, {"on": True, "bri": 255, "ps": 3})
    shows(board, WHITE * 4)


def test_the_night_light_fades_waits_or_plays_the_sun(board):
    native(board, color=[0, 0, 0, 255], on=False)
    shows(board, DARK * 4)
    night = send(board, {"nl": {"on": True, "dur": 20, "mode": 1, "tbri": 255}, "v": True})["nl"]
    assert night == {"on": True, "dur": 20, "mode": 1, "tbri": 255, "rem": -1}
    assert 30 < frame_after(board, 600_000)[3] < 70
    assert not send(board, {"nl": {"on": False}, "v": True})["nl"]["on"]
    assert ours(board, "brightness")[0] == pytest.approx(128, abs=12)

    send(board, {"bri": 255, "tt": 0, "nl": {"on": True, "tbri": 0}})
    eventually(lambda: ours(board, "on") == [False])
    assert 30 < frame_after(board, 600_000)[3] < 70
    assert frame_after(board, 600_000) == DARK * 4
    assert not read(board)["nl"]["on"]

    native(board, on=True)
    send(board, {"nl": {"on": True, "mode": 0, "tbri": 9}})
    assert frame_after(board, 600_000) == WHITE * 4
    board.order("skip", 600_000)
    eventually(lambda: ours(board, "brightness") == [9])

    for is_on, effect in ((True, "sunset"), (False, "sunrise")):
        native(board, on=is_on)
        send(board, {"nl": {"on": True, "mode": 3}})
        assert ours(board, "on", "effect", "seconds") == [True, effect, 1200]


def test_what_cannot_be_done_is_told_and_the_rest_is_done(board):
    for wish, field in (
        ({"seg": [{"fx": 100}]}, "seg.fx"),
        ({"seg": [{"pal": 70}]}, "seg.pal"),
        ({"seg": [{"rev": True}]}, "seg.rev"),
        ({"seg": [{"stop": 2}]}, "seg.stop"),
        ({"seg": [{"ix": 7}]}, "seg.ix"),
        ({"seg": [{}, {"col": [[1, 2, 3]]}]}, "seg.id"),
        ({"seg": [{}], "udpn": {"recv": True}}, "udpn"),
        ({"seg": [{}], "ps": 99}, "ps"),
    ):
        native(board, color="blue", brightness=9, on=False)
        assert error(board) is None
        status, answer = ask(board, "POST", "/json/state", wish)
        assert status in (400, 404) and answer["error"].startswith(field + ":")
        wish["seg"][0]["col"] = [[255, 0, 0]]
        assert send(board, wish | {"on": True, "bri": 200})["undone"] == answer["error"]
        assert ours(board, "on", "brightness", "color") == [True, 200, [255, 0, 0]]
        assert answer["error"] in error(board)


def test_freeze_holds_every_layer_and_restart_restarts(board):
    native(board, scene="party", on=False)
    assert send(board, {"seg": [{"id": 0, "frz": True}], "v": True})["seg"][0]["frz"]
    send(board, {"on": True, "tt": 0})
    frozen = frame_after(board, 1000)
    assert any(frozen) and frame_after(board, 3000) == frozen
    assert not send(board, {"seg": [{"id": 0, "frz": False}], "v": True})["seg"][0]["frz"]
    eventually(lambda: board.wire != [frozen])
    assert ours(board, "scene", "speed") == ["party", 137]

    boots = board.boots
    assert exchange(board, "GET", "/reset")[0].status == 200
    board.wait_until_listening(boots)
    assert ours(board, "scene") == ["party"]


def test_the_older_api_of_keys_in_a_path(board):
    for keys, expected in (
        ("T=2", {"on": False}),
        ("T=2", {"on": True}),
        ("A=128&PL=3", {"scene": "work", "brightness": 128}),
        ("A=~-28&PL=~-", {"scene": "tea", "brightness": 100}),
        ("R=255&G=8&B=0", {"color": [255, 8, 0]}),
        ("G=9", {"color": [255, 9, 0]}),
        ("CL=h01020304", {"color": [2, 3, 4, 1]}),
        ("K=2200&NL=5", {"color": "2200K", "sleep_ms": 300_000}),
        ("FX=14&FP=15&SX=255&NL=0", {"effect": "fire", "palette": "ice", "speed": 400, "sleep_ms": None}),
        ("FX=~&A=~999", None),
        ("FX=~&OL=1&A=77", {"effect": "fireflies", "brightness": 77}),
    ):
        response, content = exchange(board, "GET", "/win&" + keys)
        assert response.status == (200 if expected else 400), content
        assert not expected or ours(board, *expected) == list(expected.values())
    reply = ElementTree.fromstring(content)
    assert (reply.findtext("ac"), reply.findtext("fx")) == ("77", "15")
    assert "OL" in error(board)
    assert ask(board, "GET", "/win&OL=1")[0] == 400
    assert exchange(board, "HEAD", "/win&T=0")[0].status == 200
    assert ours(board, "on") == [True]
