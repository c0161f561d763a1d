"""Each entity that Home Assistant makes for a WLED light works, or says why it cannot."""

import re
import socket
from datetime import UTC, datetime

import pytest

from clients.lights import (
    DDP,
    LIGHT,
    STRIPS,
    add_to,
    config_of,
    frames_during,
    post,
    private_udp_ports,
    settled,
    shows,
    state,
)
from clients.real import ClientError
from firmware.color import palettes
from net.streams.packets import ddp
from support.waiting import eventually

WIFI = {"ssid": "home", "password": "12345678"}
PLAYLIST = {"entries": [{"scene": "Party", "duration_ms": 3_600_000}]}
BOARD_IS_AWAY = re.compile("while communicating with WLED device|closing transport")


class Desk:
    """A board, and one entity of it."""

    def __init__(self, home_assistant, board, entity):
        self.home_assistant, self.board, self.entity = home_assistant, board, entity

    def act(self, action, **data):
        self.home_assistant.act(self.entity, action, **data)

    def attributes(self):
        return self.home_assistant.entities()[self.entity]

    def shows(self, wanted):
        shows(self.home_assistant, self.entity, state=str(wanted))

    def choose(self, option):
        self.act("select_option", option=option)
        self.shows(option)

    def slide(self, value):
        self.act("set_value", value=value)
        self.shows(value)

    def switch(self, word):
        self.act("turn_" + word)
        self.shows(word)

    def is_moving(self):
        settled(self.board)
        return len({wire for _, wire in frames_during(self.board, 300)}) > 1

    def status(self):
        return self.board.client.get("/api/status")


def light(desk):
    for word in ("off", "on"):
        desk.act("toggle")
        desk.shows(word)
        assert any(settled(desk.board)) == (word == "on")


def speed(desk):
    post(desk.board, effect="comet")
    for place, percent in ((255, 400), (64, 50), (128, 100)):
        desk.slide(place)
        assert state(desk.board)["speed"] == percent


def intensity(desk):
    with pytest.raises(ClientError, match="solid has no intensity"):
        desk.act("set_value", value=200)
    post(desk.board, effect="fire")
    states = []
    for place in (0, 77, 255):
        desk.slide(place)
        assert state(desk.board) not in states
        states.append(state(desk.board))


def palette(desk):
    own = post(desk.board, effect="fire")["palette"]
    options = desk.attributes()["options"]
    assert sorted(options) == sorted(["default", *palettes.names()])
    for option in options:
        desk.choose(option)
        assert state(desk.board)["palette"] == (own if option == "default" else option)


def preset(desk):
    options = desk.attributes()["options"]
    assert sorted(options) == sorted(desk.board.client.get("/api/scenes")["scenes"])
    for option in options:
        post(desk.board, on=False)
        desk.choose(option)
        assert {"on": True, "scene": option}.items() <= state(desk.board).items()


def playlist(desk):
    desk.choose("loop")
    assert {"playlist": "loop", "scene": "Party"}.items() <= state(desk.board).items()


def live_override(desk):
    post(desk.board, color="red", brightness=255)
    streamed = settled(desk.board)
    post(desk.board, color="blue")
    own = settled(desk.board)
    with socket.socket(type=socket.SOCK_DGRAM) as sock:

        def streams_and_shows(wire):
            sock.sendto(ddp(b"\xff\0\0" * 12), ("127.0.0.1", desk.board.events[f"udp {DDP}"]))
            return settled(desk.board) == wire

        for option, wire in (("0", streamed), ("1", own), ("0", streamed), ("2", own), ("0", streamed)):
            desk.choose(option)
            eventually(lambda wire=wire: streams_and_shows(wire) and streams_and_shows(wire))
    desk.board.order("skip", 3000)
    eventually(lambda: not desk.status()["streaming"])


def freeze(desk):
    post(desk.board, effect="rainbow")
    desk.switch("on")
    assert not desk.is_moving() and any(desk.board.wire[0])
    desk.switch("off")
    eventually(desk.is_moving)


def nightlight(desk):
    desk.switch("on")
    desk.switch("off")
    desk.board.order("skip", 61 * 60_000)
    assert any(settled(desk.board))
    reconnect(desk)
    desk.switch("on")
    desk.board.order("skip", 61 * 60_000)
    eventually(lambda: not any(settled(desk.board)))
    reconnect(desk)
    desk.shows("off")


def reconnect(desk):
    """A leap of the clock or a restart can cost the WebSocket, and Home Assistant would take 10 s to look."""

    def hears():
        level = state(desk.board)["brightness"] % 200 + 1
        post(desk.board, on=True, brightness=level)
        desk.home_assistant.poll()
        return desk.home_assistant.entities()[LIGHT].get("brightness") == level

    eventually(hears)


def restart(desk):
    before, boots = post(desk.board, color="blue", brightness=99), desk.board.boots
    desk.act("press")
    desk.board.wait_until_listening(boots)
    assert state(desk.board) == before
    reconnect(desk)
    # It logs that the board was away.
    assert [text for text in desk.home_assistant.complaints() if not BOARD_IS_AWAY.search(text)] == []


def current(desk):
    """It is that of the light that a fade ends in."""
    readings = []
    for brightness in (255, 20):
        post(desk.board, brightness=brightness, transition_ms=5000)
        shows(desk.home_assistant, LIGHT, brightness=brightness)
        desk.board.order("hurry", 5500)
        readings.append(desk.board.client.get("/json/info")["leds"]["pwr"])
        desk.board.order("hurry", 2000)
        desk.shows(readings[-1])
    assert readings[0] > readings[1]


def refused_with(reason):
    def check(desk):
        with pytest.raises(ClientError, match=reason):
            desk.act("turn_on")
        desk.switch("off")

    return check


def reads(value):
    return lambda desk: desk.shows(value)


def reads_between(low, high):
    def check(desk):
        assert low <= float(desk.attributes()["state"]) <= high

    return check


def channel(desk):
    desk.shows(desk.board.client.get("/json/info")["wifi"]["channel"])


def uptime(desk):
    assert datetime.fromisoformat(desk.attributes()["state"]) <= datetime.now(UTC)


CHECKS = {
    LIGHT: light,
    "sensor.desk_estimated_current": current,
    "sensor.desk_led_count": reads(12),
    "sensor.desk_max_current": reads(100_000),
    "sensor.desk_free_memory": reads_between(1, 2**23),
    "sensor.desk_wi_fi_signal": reads_between(1, 100),
    "sensor.desk_wi_fi_rssi": reads_between(-100, -1),
    "sensor.desk_wi_fi_channel": channel,
    "sensor.desk_wi_fi_bssid": reads("00:00:00:00:00:00"),  # MicroPython does not tell it
    "sensor.desk_ip": reads("127.0.0.1"),
    "sensor.desk_uptime": uptime,
    "number.desk_speed": speed,
    "number.desk_intensity": intensity,
    "select.desk_color_palette": palette,
    "select.desk_preset": preset,
    "select.desk_playlist": playlist,
    "select.desk_live_override": live_override,
    "switch.desk_freeze": freeze,
    "switch.desk_reverse": refused_with("set in the config"),
    "switch.desk_sync_send": refused_with("does not sync"),
    "switch.desk_sync_receive": refused_with("does not sync"),
    "switch.desk_nightlight": nightlight,
    "button.desk_restart": restart,
}


@pytest.mark.parametrize("strip", STRIPS)
def test_no_entity_is_dead(home_assistant, simulator, broker, strip):
    config = config_of(strip, wled=True, wifi=WIFI)
    board = simulator(config, {"playlists/loop.json": PLAYLIST}, settings=private_udp_ports())
    eventually(lambda: board.client.get("/json/info")["wifi"]["rssi"])
    add_to(home_assistant, "wled", board, broker)
    home_assistant.enable_all()
    assert sorted(home_assistant.entities()) == sorted(CHECKS)
    for entity, check in CHECKS.items():
        post(board, on=True, brightness=200, effect="solid", color="2700K", pick=True)
        shows(home_assistant, LIGHT, state="on", brightness=200, effect="solid")
        check(Desk(home_assistant, board, entity))
