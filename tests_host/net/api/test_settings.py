"""The config over HTTP, and HTTP's own rules."""

import json
import zoneinfo
from datetime import datetime

import pytest

from firmware.config import zone_names
from firmware.net.api.routes import ROUTES
from firmware.store import files
from firmware.text.timezone import Timezone
from support.http import ask, exchange, websocket_request
from tungsten.client import Refused
from tungsten.project import DEFAULT_CONFIG

WIFI = {"ssid": "home", "password": "wifi-secret"}
MQTT = {"host": "127.0.0.1", "port": 1, "user": "me", "password": "mqtt-secret"}


def stores(board, method, path, body):
    """The reply, and the config that the board then starts with."""
    boots = board.boots
    reply = board.client.request(method, path, body)
    board.wait_until_listening(boots)
    return reply, json.loads((board.data / "config.json").read_bytes())


def test_a_password_stays_with_its_network_and_its_broker(simulator):
    board = simulator(DEFAULT_CONFIG | {"wifi": WIFI, "mqtt": MQTT})
    other = {"wifi": {"SSID": "OtherNet"}}
    with pytest.raises(Refused, match="^wifi.password: is needed"):
        board.client.put("/api/config", DEFAULT_CONFIG | other)

    same_broker = {"mqtt": {"Host": "127.0.0.1 ", "port": "1", "user": "me"}}
    reply, config = stores(board, "POST", "/api/restore", {"config": DEFAULT_CONFIG | other | same_broker})
    assert (config["wifi"], config["mqtt"]) == (WIFI, MQTT) and "stays on home" in reply["note"]

    other_broker = {"mqtt": {"host": "127.0.0.1", "port": 2, "user": "me"}}
    _, config = stores(board, "POST", "/api/restore", {"config": DEFAULT_CONFIG | other_broker})
    assert config == DEFAULT_CONFIG | other_broker | {"wifi": WIFI}

    given = DEFAULT_CONFIG | {
        "wifi": {"ssid": "Cafe\u0301", "password": "passe\u0301 partout"},
        "mqtt": False,
    }
    assert stores(board, "PUT", "/api/config", given)[1] == given


def test_a_loosely_typed_config_is_given_tidied_and_left_as_it_was(simulator):
    typed = b"""{ // the hall
        "Outputs": [{"Pin": "4", "Part": "ws2812b", "Count": "8",}], "wled": "false",
        "WiFi": {"SSID": "home", "Password": "wifi-secret"}}"""
    tidy = {"outputs": [{"pin": 4, "part": "WS2812B", "count": 8}], "wled": False, "wifi": {"ssid": "home"}}
    board = simulator(typed)
    assert board.client.get("/api/config") == tidy
    board.stop()
    assert board.start().client.get("/api/backup")["config"] == tidy
    assert (board.data / "config.json").read_bytes() == typed

    with pytest.raises(Refused, match="^timezone: .*did you mean Europe/Berlin"):
        board.client.put("/api/config", tidy | {"timezone": "Europe/Berln"})
    _, config = stores(board, "PUT", "/api/config", tidy | {"timezone": "europe/berlin"})
    assert config["timezone"] == "CET-1CEST,M3.5.0,M10.5.0/3" and config["wifi"] == WIFI


@pytest.mark.parametrize("name", ["America/New_York", "Asia/Kolkata", "Australia/Lord_Howe", "Japan", "Zulu"])
def test_the_boards_table_of_time_zones_agrees_with_zoneinfo(micropython_tree, monkeypatch, name):
    monkeypatch.setattr(files, "CODE", f"{micropython_tree}/")
    zone = Timezone(zone_names.rule_for(name.replace("_", " ")))
    for month in (1, 7):
        moment = datetime(2027, month, 15, tzinfo=zoneinfo.ZoneInfo(name))
        assert zone.offset(int(moment.timestamp()) - 946_684_800) == moment.utcoffset().total_seconds()


def test_a_board_keeps_its_host_name_until_it_is_renamed(simulator):
    released = {"name": "Ku\u0308che", "hostname": "ku-che", "stamp": "esp32 False 0"}
    board = simulator(b"{broken", {"blueprint.json": released})
    assert board.client.get("/api/status")["wifi"]["hostname"] == "ku-che"
    for name, host in (("K\xfcche", "ku-che"), ("Гостиная", "gostinaya")):
        stores(board, "PUT", "/api/config", DEFAULT_CONFIG | {"name": name})
        assert board.client.get("/api/status")["wifi"]["hostname"] == host


def test_head_answers_as_get_does_with_no_body_and_changes_nothing(simulator):
    board = simulator()
    board.client.put("/api/playlists/Candle", {"entries": [{"scene": "Candle", "duration_ms": 1000}]})
    play = "/play/%s?key=" + board.client.get("/api/keys")["play_key"]
    state = board.client.get("/api/state")
    status, _, body = ask(board, "HEAD", play % "Candle", token=False)
    assert (status, body) == (200, b"") and board.client.get("/api/state") == state

    def unsized(head):
        return [line for line in head.split("\r\n") if not line.startswith("Content-Length")]

    paths = [path.format(name="Candle") for method, path, _ in ROUTES if method == "GET"]
    for path in (*paths, "/", "/setup", play % "Absent", play % "Candle"):
        (_, head, body), (_, expected, _) = (ask(board, method, path) for method in ("HEAD", "GET"))
        assert body == b"" and (unsized(head) == unsized(expected) if "status" in path else head == expected)
    assert exchange(board, websocket_request(board).replace(b"GET", b"HEAD"))[0] == 426
    status, head, _ = ask(board, "HEAD", "/api/scenes/Relax/play")
    assert status == 405 and "Allow: POST\r" in head
    assert "Allow: GET, HEAD, POST\r" in ask(board, "DELETE", "/api/state")[1]
    assert "WWW-Authenticate: Bearer" in ask(board, "HEAD", "/api/state", token=False)[1]

    for body, cause in ((b"", "the body is empty"), (b" \r\n", "is empty"), (b'{"on": ', "ends too soon")):
        assert cause in json.loads(ask(board, "POST", "/api/state", body)[2])["error"]
