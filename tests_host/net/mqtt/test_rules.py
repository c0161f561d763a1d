"""The light does what its state says, when the commands come by MQTT."""

import json

import pytest

from support.waiting import eventually

STRIP = {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 30}
CONFIG = {"outputs": [STRIP], "max_milliamps": 10_000, "zones": {"end": {"start": 20, "count": 10}}}
RED = {"r": 255, "g": 0, "b": 0}
PLAIN = {"effect": "solid", "layers": None, "zones": None}


class Lamp:
    def __init__(self, board, watcher):
        self.board, self.watcher = board, watcher
        eventually(lambda: watcher.latest.get("lamp/availability") == "online")

    def send(self, message):
        """Returns what the board said on `error`. It has acted once it has refused the message that follows."""
        start = len(self.watcher.messages)
        self.watcher.publish("lamp/set", json.dumps(message))
        self.watcher.publish("lamp/set", '{"speed": "next"}')

        def errors():
            return [text for topic, text in self.watcher.messages[start:] if topic == "lamp/error"]

        eventually(lambda: any(text.startswith("speed") for text in errors()))
        return errors()[:-1]

    def post(self, command):
        self.board.client.post("/api/state", command | {"transition_ms": 0})

    def state(self):
        return self.board.client.get("/api/state")

    def published(self):
        """The retained state, once it is up to date: the board publishes it before each round of errors."""
        self.send({})
        self.send({})
        return json.loads(self.watcher.latest["lamp/state"])

    def wire(self):
        """After the default transition."""
        self.board.order("hurry", 500)
        return self.board.wire[0]

    def skip(self, ms):
        """So long a silence may cost the connection."""
        self.board.order("skip", ms)
        self.board.order("hurry", 3000)

        def is_heard():
            self.watcher.publish("lamp/set", '{"brightness": "back"}')
            return self.watcher.latest.get("lamp/error", "").startswith("brightness")

        eventually(is_heard)


@pytest.fixture
def lamp(simulator, broker, watcher):
    return Lamp(simulator(CONFIG | {"mqtt": broker.config | {"topic": "lamp"}}), watcher)


def test_a_plain_off_ends_a_long_fade(lamp):
    lamp.wire()
    lamp.send({"state": "OFF", "transition": 6553})
    assert any(lamp.wire())
    lamp.send({"state": "OFF"})
    assert not any(lamp.wire())


@pytest.mark.parametrize("on", [{"state": "ON"}, {"state": "ON", "color_temp": 2700}])
def test_on_gives_light_after_a_look_has_faded_to_nothing(lamp, on):
    lamp.post({"scene": "Wind down"})
    lamp.skip(8 * 3_600_000)
    eventually(lambda: lamp.published()["state"] == "OFF")
    assert not any(lamp.wire())
    lamp.send(on)
    assert any(lamp.wire()) and lamp.published()["state"] == "ON"


def test_what_is_picked_shows_whatever_was_playing(lamp):
    zoned = {"zones": {"end": {"effect": "fire"}}}
    for before, message, wanted in [
        ({"scene": "Rainbow"}, {"color": RED}, {"color": "red"}),
        ({"scene": "Candle"}, {"color_temp": 5000}, {"color": "5000K"}),
        ({"scene": "Party"}, {"color": RED}, {"color": "red"}),
        ({"scene": "Party", "color": "blue"}, {"effect": "solid"}, {"color": "blue"}),
        (zoned, {"color_temp": 3000}, {"color": "3000K"}),
    ]:
        lamp.post(PLAIN | wanted | {"brightness": 200})
        steady = lamp.wire()
        lamp.post(before)
        assert lamp.wire() != steady
        assert lamp.send({"state": "ON", "brightness": 200} | message) == []
        assert lamp.wire() == steady, message


def test_a_message_may_give_layers_or_zones_itself_or_leave_them(lamp):
    layers, zones = [{"effect": "glitter"}], {"end": {"effect": "fire"}}
    lamp.send({"effect": "ocean", "layers": layers, "zones": zones})
    assert {"effect": "ocean", "layers": layers, "zones": zones}.items() <= lamp.state().items()
    for message in ({"state": "ON", "brightness": 9}, {"color": RED, "pick": False}):
        lamp.send(message)
        assert {"effect": "ocean", "layers": layers, "zones": zones}.items() <= lamp.state().items()


def test_no_effect_is_solid(lamp):
    for word in ("None", "none", "off", "", None):
        lamp.post({"scene": "Party", "on": False})
        assert lamp.send({"state": "ON", "effect": word, "brightness": 200}) == []
        state = lamp.state()
        assert (state["on"], state["effect"], state["brightness"]) == (True, "solid", 200)
        assert "layers" not in state


def test_what_cannot_be_done_is_told_and_the_rest_is_done(lamp):
    lamp.post({"on": False})
    message = {"state": "ON", "effect": "colorloop", "brightness": 200, "color": RED}
    (error,) = lamp.send(message)
    assert error.startswith("effect: ") and "colorloop" in error and error.endswith("the rest was done")
    assert {"on": True, "brightness": 200, "color": [255, 0, 0]}.items() <= lamp.state().items()
    assert "colorloop" in lamp.board.client.get("/api/status")["error"]


def test_the_state_sent_back_changes_nothing(lamp):
    lamp.board.client.put("/api/playlists/loop", {"entries": [{"scene": "Party", "duration_ms": 3_600_000}]})
    for command in [
        {"color": [0, 0, 0, 255]},
        {"color": {"x": 0.4, "y": 0.5}},
        {"color": "orange", "sleep_ms": 3_600_000},
        {"color": "3000K", "zones": {"end": {"effect": "fire"}}},
        {"scene": "Party"},
        {"scene": "Candle", "on": False},
        {"on": True, "brightness": 0},
        {"playlist": "loop"},
    ]:
        lamp.post(command)
        message, before = lamp.published(), lamp.state()
        assert lamp.send(message) == []
        assert lamp.state() == before
        assert lamp.send(message | {"brightness": 33}) == []
        assert lamp.state() == before | {"brightness": 33}


def test_the_state_sent_back_does_not_hurry_a_fade(lamp):
    lamp.wire()
    lamp.send({"state": "OFF", "transition": 6000})
    lamp.send(lamp.published())
    assert any(lamp.wire())


def test_the_state_sent_back_with_one_value_changed_changes_that(lamp):
    for before, change, wanted in [
        ({"scene": "Party"}, {"state": "OFF"}, {"on": False, "scene": "Party"}),
        ({"scene": "Rainbow"}, {"color_temp": 4000}, {"effect": "solid", "color": "4000K"}),
        ({"scene": "Warm white"}, {"color": RED}, {"color": [255, 0, 0]}),
        ({"color": [0, 0, 0, 255]}, {"effect": "comet"}, {"effect": "comet", "color": [0, 0, 0, 255]}),
        ({"scene": "Rainbow"}, {"scene": "Candle"}, {"scene": "Candle", "effect": "candle"}),
        ({"scene": "Rainbow", "color": "3000K"}, {"color_temp": "3000"}, {"effect": "rainbow"}),
    ]:
        lamp.post(before)
        assert lamp.send(lamp.published() | change) == []
        assert wanted.items() <= lamp.state().items()


def test_a_number_in_quotes_is_a_number(lamp):
    lamp.send({"state": "ON", "brightness": "77", "color_temp": "3000", "transition": "0.1"})
    assert {"brightness": 77, "color": "3000K"}.items() <= lamp.state().items()
    lamp.send({"color": {"r": "1", "g": "2", "b": "3"}, "flash": "0"})
    assert {"color": [1, 2, 3], "effect": "solid"}.items() <= lamp.state().items()


def test_a_refusal_names_the_key_that_was_sent(lamp):
    for key, value in [("state", "dim"), ("color_temp", 370), ("transition", -1)]:
        (error,) = lamp.send({key: value})
        assert error.startswith(key + ": ")
