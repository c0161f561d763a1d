"""Home Assistant's light, through each integration, puts the same bytes on the wire as the native API."""

import functools
from types import SimpleNamespace

import pytest

from clients.lights import (
    LIGHT,
    STRIPS,
    add_to,
    config_of,
    frames_during,
    now_ms,
    post,
    private_udp_ports,
    recording,
    settled,
    shows,
    state,
)
from firmware.engine import catalog
from support.waiting import eventually

COLORS = [
    *([255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0], [0, 255, 255], [255, 0, 255]),
    *([255, 160, 1], [255, 128, 128], [255, 255, 255], [255, 254, 253], [200, 220, 255]),
    *([128, 128, 128], [90, 30, 60], [1, 2, 3]),
]
ROUND_KELVINS = [1800, 2000, 2200, 2700, 3000, 4000, 5000, 6500, 9000]
# Home Assistant's WLED integration sends a temperature as one of 255 steps from 2000 to 6535 K.
CCT_STEP = (6535 - 2000) / 255
# It also cuts any transition to 65.5 s.
LONG_FADE_MS = {"wled": 65_000, "mqtt": 6_000_000}


pytestmark = [
    pytest.mark.parametrize("strip", STRIPS),
    pytest.mark.parametrize("integration", ["wled", "mqtt"]),
]


@pytest.fixture
def board(home_assistant, simulator, broker, integration, strip):
    protocol = {"wled": True} if integration == "wled" else {"mqtt": broker.config}
    board = simulator(config_of(strip, **protocol), settings=private_udp_ports())
    add_to(home_assistant, integration, board, broker)
    return board


@pytest.fixture
def pair(home_assistant, board, simulator, strip):
    return Pair(home_assistant, board, simulator(config_of(strip)))


class Pair:
    """Two boards that are alike: Home Assistant drives one, and the native API its twin."""

    def __init__(self, home_assistant, board, twin):
        self.home_assistant, self.board, self.twin = home_assistant, board, twin

    def post_to_both(self, **command):
        for board in (self.board, self.twin):
            post(board, **command)

    def act(self, action="turn_on", **data):
        """Returns once the board has heard, which by MQTT is some time after Home Assistant has spoken."""
        before = state(self.board)
        self.home_assistant.act(LIGHT, action, **data)
        eventually(lambda: state(self.board) != before)

    def assert_alike(self, what):
        assert settled(self.board).hex(" ", 4) == settled(self.twin).hex(" ", 4), what


def test_colours_temperatures_and_brightness(pair, integration):
    for color in COLORS:
        pair.act(rgb_color=color)
        post(pair.twin, color=color)
        pair.assert_alike(color)
        # The WLED integration takes this colour for a temperature, whatever the board says.
        is_white = integration == "wled" and color == [255, 255, 255]
        shows(
            pair.home_assistant, LIGHT, **({"color_mode": "color_temp"} if is_white else {"rgb_color": color})
        )
    for kelvin in ROUND_KELVINS:
        pair.act(color_temp_kelvin=kelvin)
        post(pair.twin, color=f"{kelvin}K")
        pair.assert_alike(kelvin)
        shows(pair.home_assistant, LIGHT, color_mode="color_temp")
    for brightness in (1, 3, 128, 254, 255):
        pair.act(brightness=brightness)
        post(pair.twin, brightness=brightness)
        pair.assert_alike(brightness)
        shows(pair.home_assistant, LIGHT, brightness=brightness)

    for kelvin in (2345, 3111, 6123):
        pair.act(color_temp_kelvin=kelvin)
        heard = state(pair.board)["color"]
        assert abs(int(heard.rstrip("K")) - kelvin) <= (CCT_STEP if integration == "wled" else 0)
        post(pair.twin, color=heard)
        pair.assert_alike(kelvin)

    for scene, data, command in [
        ("Rainbow", {"rgb_color": [255, 0, 0]}, {"color": "red"}),
        ("Candle", {"color_temp_kelvin": 4000}, {"color": "4000K"}),
        ("Party", {"effect": "solid"}, {"color": "2700K"}),
    ]:
        post(pair.board, scene=scene, brightness=200)
        pair.act(**data)
        post(pair.twin, brightness=200, **command)
        pair.assert_alike(scene)

    # The WLED integration sends this as two commands, of which the first is at the old brightness.
    pair.post_to_both(on=False, brightness=255)
    shows(pair.home_assistant, LIGHT, state="off")
    pair.assert_alike("off")
    with recording(pair.board) as frames:
        pair.act(brightness=30, rgb_color=[0, 0, 255], transition=0)
        post(pair.twin, on=True, brightness=30, color="blue")
        pair.assert_alike("on, dimly")
    assert max(max(wire) for _, wire in frames) == max(pair.twin.wire[0])


def test_every_effect(home_assistant, board):
    """On one board, since each has its own random numbers. At a speed of 1% a picture stands for 100 ms."""

    def go_to_one_moment():
        post(board, elapsed_ms=170_000)

    def shows_one_of(pictures):
        go_to_one_moment()
        return pictures & {wire for _, wire in frames_during(board, 100)} or board.wire[0] in pictures

    names = home_assistant.entities()[LIGHT]["effect_list"]
    assert sorted(names) == sorted(catalog.names())
    native = {}
    for name in names:
        reply = post(board, effect=name, speed=1)
        with recording(board) as frames:
            go_to_one_moment()
            board.order("hurry", 300)
        native[name] = reply, {wire for _, wire in frames}
    for name, (reply, pictures) in native.items():
        home_assistant.act(LIGHT, "turn_on", effect=name, transition=0)
        shows(home_assistant, LIGHT, effect=name)
        assert state(board) == reply
        eventually(functools.partial(shows_one_of, pictures))


def timed(board, act):
    """The times between which the board began its transition."""
    earliest = now_ms(board)
    act()
    return SimpleNamespace(earliest=earliest, latest=now_ms(board))


def skip_to(board, ms):
    board.order("skip", max(ms - now_ms(board), 0))


def test_transitions(pair, integration):
    board, twin = pair.board, pair.twin
    length_ms = LONG_FADE_MS[integration]

    def is_alike_after(ms, began, twin_began):
        """Whether each byte of a frame so far into the fade is among the twin's when it is as far."""
        skip_to(board, began.latest + ms)
        at, wire = frames_during(board, 100)[0]
        skip_to(twin, twin_began.earliest + at - began.latest - 100)
        span = twin_began.latest - twin_began.earliest + began.latest - began.earliest + 200
        twin_wires = [twin_wire for _, twin_wire in frames_during(twin, span)]
        return all(level in levels for level, *levels in zip(wire, *twin_wires))

    for number, (before, action, data, command) in enumerate(
        [
            ({"on": False, "brightness": 255}, "turn_on", {"brightness": 60}, {"brightness": 60}),
            ({"brightness": 20}, "turn_on", {"brightness": 255}, {"brightness": 255}),
            ({}, "turn_on", {"rgb_color": [0, 0, 255]}, {"color": "blue"}),
            (
                {},
                "turn_on",
                {"color_temp_kelvin": 6500, "brightness": 90},
                {"color": "6500K", "brightness": 90},
            ),
            ({}, "turn_off", {}, {"on": False}),
        ]
    ):
        # A skip of the clock can cost the connection, so wait until Home Assistant hears the board again.
        pair.post_to_both(on=True, color="2700K", brightness=200 + number)
        shows(pair.home_assistant, LIGHT, state="on", brightness=200 + number)
        pair.post_to_both(**before)
        pair.assert_alike(before)

        began = timed(board, lambda: pair.act(action, transition=length_ms / 1000, **data))  # noqa: B023
        twin_began = timed(twin, lambda: post(twin, **{"on": True, "transition_ms": length_ms} | command))  # noqa: B023
        for percent in (10, 35, 65):
            # A second look is for a frame that a busy host made the twin leave out.
            assert any(
                is_alike_after(length_ms * (percent + more) // 100, began, twin_began) for more in (0, 10)
            ), (data, percent)
        skip_to(board, began.latest + length_ms)
        skip_to(twin, twin_began.latest + length_ms)
        pair.assert_alike(data)
