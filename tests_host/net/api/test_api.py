import json
import subprocess

import pytest
from websockets.exceptions import ConnectionClosed, InvalidHandshake
from websockets.sync.client import connect

from firmware.net.api.routes import ROUTES
from support.http import ask
from support.tools import require
from support.waiting import eventually
from tungsten.client import Refused, quote
from tungsten.project import DEFAULT_CONFIG

WITH_SECRETS = DEFAULT_CONFIG | {
    "WiFi": {"SSID": "home", "Password": "wifi-secret"},
    "mqtt": {"host": "127.0.0.1", "port": 1, "user": "me", "password": "mqtt-secret"},
}


def open_socket(board, **options):
    options.setdefault("subprotocols", ["tungsten", "token." + board.token])
    return connect(f"ws://127.0.0.1:{board.port}/api/ws", proxy=None, close_timeout=0.2, **options)


def restarted(board, action):
    boots = board.boots
    action()
    board.wait_until_listening(boots)


def test_the_frame_route_holds_what_the_leds_decoded(simulator):
    board = simulator()
    board.client.post("/api/state", {"colour": [1, 2, 3, 4], "transition_ms": 0})
    eventually(lambda: board.wire == [bytes([2, 1, 3, 4]) * 60])
    assert board.client.get("/api/frame") == {"outputs": ["02010304" * 60]}
    assert board.client.get("/api/status")["milliamps"] == round(60 * (0.29 + (6 * 8 + 4 * 16.5) / 255), 1)


def test_curl_works_without_a_content_type(simulator):
    board = simulator()
    command = [require("curl"), "-sf", "--noproxy", "*", "-H", f"Authorization: Bearer {board.token}"]
    reply = subprocess.run(
        [*command, "-d", '{"brightness": 9}', board.url + "/api/state"], capture_output=True
    )
    assert json.loads(reply.stdout)["brightness"] == 9


def test_every_route_needs_the_token_and_refuses_other_sites(simulator):
    board = simulator()
    play_key = board.client.get("/api/keys")["play_key"]
    for method, path, _ in ROUTES:
        target = path.format(name="Candle")
        for token in (False, play_key, board.token[:-1], board.token + "x"):
            assert ask(board, method, target, b"{}", token=token)[0] == 401
        status, head, _ = ask(board, method, target, b"{}", Origin="http://elsewhere.example")
        assert status == 403 and "access-control" not in head.lower()
    assert ask(board, "GET", "/setup", token=False)[0] == 404
    assert board.client.get("/api/state")["scene"] is None


def test_each_board_makes_its_own_token(simulator):
    assert simulator().token != simulator().token


def test_a_play_link_needs_its_key(simulator):
    board = simulator()
    key = board.client.get("/api/keys")["play_key"]
    for query in ("", "?key=", "?key=wrong", f"?monkey={key}"):
        assert ask(board, "GET", "/play/Night%20light" + query, token=False)[0] == 401
    assert ask(board, "GET", f"/play/Night%20light?key={key}&brightness=255", token=False)[0] == 200
    state = board.client.get("/api/state")
    assert (state["scene"], state["brightness"]) == ("Night light", 25)


def test_names_stay_text_or_are_refused(simulator):
    board = simulator()
    for name in ("<script>", "Küche 🌙", "a+b&c#d"):
        board.client.put("/api/scenes/" + quote(name), {"color": "red"})
        assert name in board.client.get("/api/scenes")["scenes"]
        # As escaped pairs, which is how Python's and many other encoders send an emoji.
        assert json.loads(ask(board, "POST", "/api/state", {"scene": name})[2])["scene"] == name
        board.client.delete("/api/scenes/" + quote(name))
    for segment, cause in (("..%2Fconfig", "slash"), ("%ff", "UTF-8"), ("%", "UTF-8"), ("a%00", "control")):
        with pytest.raises(Refused, match=cause):
            board.client.put("/api/scenes/" + segment, {})


def test_passwords_are_never_returned_and_survive_a_round_trip(simulator):
    board = simulator(WITH_SECRETS)
    config = board.client.get("/api/config")
    replies = [
        ask(board, "GET", "/api/" + path)[2] for path in ("config", "backup", "status", "state", "keys")
    ]
    replies.append(
        ask(board, "PUT", "/api/config", config | {"wifi": {"ssid": "a", "password": ["x-secret"]}})[2]
    )
    restarted(board, lambda: board.client.put("/api/config", config | {"name": "hall"}))
    assert board.client.get("/api/status")["name"] == "hall"
    stored = json.loads((board.data / "config.json").read_text())
    assert (stored["wifi"]["password"], stored["mqtt"]["password"]) == ("wifi-secret", "mqtt-secret")
    everything = b"".join(replies).decode() + "".join(board.log)
    assert "-secret" not in everything and board.token not in everything


def test_a_bad_config_is_refused_and_the_old_one_stays(simulator):
    board = simulator()
    bad = DEFAULT_CONFIG | {"outputs": [DEFAULT_CONFIG["outputs"][0] | {"bin": "K9-A"}]}
    with pytest.raises(
        Refused, match=r"outputs\[0\]\.bin: K9-A is not a bin of SK6812MINIRGBW-WS \(K1-A, K2-A"
    ):
        board.client.put("/api/config", bad)
    too_long = {"max_milliamps": 9000, "outputs": [{"pin": 4, "part": "WS2812B", "count": 4000}]}
    with pytest.raises(Refused, match="PSRAM"):
        board.client.put("/api/config", too_long)
    assert board.client.get("/api/config") == DEFAULT_CONFIG


@pytest.mark.parametrize("extra_scenes", [0, 120])
def test_a_backup_restores_onto_a_blank_board(simulator, extra_scenes):
    source = simulator(DEFAULT_CONFIG | {"name": "source", "zones": {"left": {"count": 9}}})
    for number in range(extra_scenes):
        source.client.put(
            "/api/scenes/" + quote(f'{number} "a", {{[🌙'),
            {"effect": "rainbow", "palette": ["red", [0, 0, 9]]},
        )
    source.client.put("/api/scenes/zoned", {"zones": {"left": {"effect": "comet"}}})
    source.client.put("/api/playlists/p", {"entries": [{"scene": "zoned", "duration_ms": 1000}]})
    source.client.put("/api/schedule", {"entries": [{"at": "07:00", "playlist": "p"}]})
    backup = source.client.get("/api/backup")
    assert (len(json.dumps(backup)) > 8192) == bool(extra_scenes)
    target = simulator()
    restarted(target, lambda: ask(target, "POST", "/api/restore", backup))
    assert target.client.get("/api/backup") == backup


def test_a_restore_with_one_bad_item_stores_nothing(simulator):
    board = simulator()
    with pytest.raises(Refused, match=r"scenes\.bad: color:.*0 items"):
        board.client.post("/api/restore", {"scenes": {"good": {}, "bad": {"color": "nope"}}})
    assert "good" not in board.client.get("/api/scenes")["scenes"]


def test_the_websocket_pushes_changes_and_takes_commands(simulator):
    board = simulator()

    def receive(sock, key):
        while key not in (message := json.loads(sock.recv(20))):
            pass
        return message[key]

    with open_socket(board) as sock:
        assert receive(sock, "state")["brightness"] == 255
        board.client.post("/api/state", {"brightness": 7})
        assert receive(sock, "state")["brightness"] == 7
        sock.send('{"effect": "comet"}')
        assert receive(sock, "state")["effect"] == "comet"
        sock.send("{")
        assert "line 1" in receive(sock, "error")
        sock.send("x" * 3000)
        with pytest.raises(ConnectionClosed):
            receive(sock, "nothing")
    for options in ({"subprotocols": ["tungsten"]}, {"origin": "http://elsewhere.example"}):
        with pytest.raises(InvalidHandshake), open_socket(board, **options):
            pass
