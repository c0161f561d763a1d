"""The whole firmware against a real Mosquitto."""

import json
import select
import signal
import socket

import pytest

from firmware.config.validate import validate
from firmware.engine import catalog
from firmware.text.checks import Invalid
from support.waiting import eventually
from tungsten.client import quote

STRIP = {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 8}
BASE = "tungsten/020000741884"
LIGHT = "homeassistant/light/tungsten_020000741884/config"
ODD_NAME = 'Tea "time" #1 + café'
SCENES = {"scenes/tea.json": {"effect": "candle", "brightness": 90}}


@pytest.fixture
def start(simulator, broker):
    return lambda **mqtt: simulator({"outputs": [STRIP], "mqtt": broker.config | mqtt}, SCENES)


@pytest.fixture
def board(start, watcher):
    board = start()
    state_becomes(watcher, state="ON")
    return board


def state_becomes(watcher, **wanted):
    eventually(lambda: wanted.items() <= json.loads(watcher.latest.get(BASE + "/state", "{}")).items())


def scene_entities(watcher):
    found = [json.loads(text) for topic, text in watcher.latest.items() if "/scene/" in topic and text]
    return {entity["name"]: entity for entity in found}


def pass_time(board, condition):
    """Move the board's clock on, a second at a time, until the condition holds."""
    eventually(lambda: condition() or not board.order("skip", 1000))


def test_home_assistants_commands_are_obeyed_and_echoed(board, watcher):
    light = json.loads(watcher.latest[LIGHT])
    assert light["effect_list"] == catalog.names()
    assert watcher.latest[light["availability_topic"]] == "online"
    for command, ours in [
        ({"state": "ON", "color_temp": 2700, "brightness": 77}, {"color": "2700K", "brightness": 77}),
        ({"state": "ON", "color": {"r": 255, "g": 10, "b": 0}}, {"color": [255, 10, 0]}),
        ({"state": "ON", "effect": "rainbow"}, {"effect": "rainbow"}),
        ({"state": "OFF"}, {"on": False, "brightness": 77}),
    ]:
        watcher.publish(light["command_topic"], json.dumps(command | {"transition": 0.1}))
        state_becomes(watcher, **command)
        assert ours.items() <= board.client.get("/api/state").items()


def test_a_transition_is_in_seconds_and_a_flash_passes(board, watcher):
    watcher.publish(BASE + "/set", '{"state": "ON", "flash": 10}')
    state_becomes(watcher, effect="breathe")
    board.order("skip", 10_000)
    state_becomes(watcher, effect="solid")
    watcher.publish(BASE + "/set", '{"state": "OFF", "transition": 600}')
    state_becomes(watcher, state="OFF")
    board.order("skip", 60_000)
    frames = board.client.get("/api/status")["frames"]
    eventually(lambda: board.client.get("/api/status")["frames"] > frames + 2)
    assert any(board.wire[0])
    board.order("skip", 540_000)
    eventually(lambda: not any(board.wire[0]))


def test_the_state_is_published_whoever_changed_it(board, watcher):
    for color, rgb in [
        ("orange", (255, 165, 0)),
        ({"x": 0.64, "y": 0.33}, (255, 0, 0)),
        ([0, 0, 0, 255], [255] * 3),
    ]:
        board.client.post("/api/state", {"color": color})
        state_becomes(watcher, color_mode="rgb", color=dict(zip("rgb", rgb)))
    board.client.post("/api/state", {"brightness": 0})
    state_becomes(watcher, state="OFF")
    watcher.publish(BASE + "/set", '{"state": "ON"}')
    state_becomes(watcher, state="ON", brightness=255)


def test_each_scene_is_an_entity_for_as_long_as_it_is_stored(board, watcher):
    board.client.put("/api/scenes/" + quote(ODD_NAME), {"effect": "fire"})
    entity = eventually(lambda: scene_entities(watcher).get(ODD_NAME))
    watcher.publish(entity["command_topic"], entity["payload_on"])
    state_becomes(watcher, effect="fire", scene=ODD_NAME)
    board.client.delete("/api/scenes/" + quote(ODD_NAME))
    eventually(lambda: list(scene_entities(watcher)) == ["tea"])

    board.stop()
    eventually(lambda: watcher.latest[BASE + "/availability"] == "offline")
    (board.data / "scenes/tea.json").unlink()
    board.start()
    eventually(lambda: not scene_entities(watcher) and watcher.latest[BASE + "/availability"] == "online")


def test_storing_or_deleting_a_scene_tells_of_that_scene_alone(board, watcher):
    def discovery_after(change, brightness):
        start = len(watcher.messages)
        change()
        # The state follows any announcement.
        board.client.post("/api/state", {"brightness": brightness})
        state_becomes(watcher, brightness=brightness)
        return [message for message in watcher.messages[start:] if message[0].startswith("homeassistant/")]

    def store():
        board.client.put("/api/scenes/new", {"effect": "fire"})

    ((topic, entity),) = discovery_after(store, 1)
    assert json.loads(entity)["name"] == "new"
    assert discovery_after(store, 2) == []
    assert discovery_after(lambda: board.client.delete("/api/scenes/new"), 3) == [(topic, "")]
    assert [message[0] for message in discovery_after(store, 4)] == [topic]


def test_a_full_library_is_announced_and_withdrawn(simulator, broker, watcher):
    names = {str(number) for number in range(200)}
    board = simulator(
        {"outputs": [STRIP], "mqtt": broker.config}, {f"scenes/{name}.json": {} for name in names}
    )
    eventually(lambda: set(scene_entities(watcher)) == names)
    board.stop()
    for name in names - {"7"}:
        (board.data / f"scenes/{name}.json").unlink()
    board.start()
    eventually(lambda: set(scene_entities(watcher)) == {"7"})


def test_plain_topics_play_scenes_and_playlists(start, watcher):
    board = start(topic="lights/desk/")
    board.client.put("/api/playlists/loop", {"entries": [{"scene": "tea", "duration_ms": 1000}]})
    eventually(lambda: "lights/desk/state" in watcher.latest)
    watcher.publish("lights/desk/scene", "Tea\n")
    eventually(lambda: board.client.get("/api/state")["effect"] == "candle")
    watcher.publish("lights/desk/playlist", "loop")
    eventually(lambda: board.client.get("/api/state")["playlist"] == "loop")


def test_a_retained_command_is_obeyed_once_and_never_replayed(board, watcher):
    watcher.publish(BASE + "/set", '{"brightness": 11}', retain=True)
    watcher.publish(BASE + "/scene", "tea", retain=True)
    state_becomes(watcher, scene="tea")
    board.client.post("/api/state", {"brightness": 200, "effect": "fire"})
    board.order("router", False)
    eventually(lambda: watcher.latest[BASE + "/availability"] == "offline")
    board.order("router", True)
    pass_time(board, lambda: watcher.latest[BASE + "/availability"] == "online")
    watcher.publish(BASE + "/set", '{"state": "OFF"}')
    state_becomes(watcher, state="OFF", brightness=200, effect="fire")


def test_bad_messages_are_answered_and_cost_nothing(board, watcher):
    for key, payload, answer in [
        ("set", b'{"effect": "' + b"x" * 300_000 + b'"}', "message: is over 2 KB long"),
        ("set", b"ON", "message: line 1"),
        ("set", b'{"state": "OFF", "brightness": 999}', "brightness: 999 is not from 0 to 255"),
        ("scene", b"\xff\xfe", "message: is not UTF-8"),
        ("scene", b"../secrets", "scene name: must not hold a slash"),
    ]:
        watcher.publish(f"{BASE}/{key}", payload)
        eventually(lambda answer=answer: watcher.latest.get(BASE + "/error", "").startswith(answer))
    assert board.client.get("/api/state")["on"]
    assert (BASE + "/availability", "offline") not in watcher.messages


def test_it_announces_again_when_home_assistant_or_the_broker_restarts(board, watcher, broker):
    def announced():
        return {LIGHT, BASE + "/state", BASE + "/availability"} <= set(watcher.latest) and scene_entities(
            watcher
        )

    eventually(announced)
    watcher.latest = {}
    watcher.publish("homeassistant/status", "online")
    eventually(announced)
    broker.stop()
    board.client.post("/api/state", {"brightness": 5})
    watcher.latest = {}
    broker.start()
    pass_time(board, announced)
    state_becomes(watcher, brightness=5)


def test_a_frozen_broker_holds_up_no_frames_and_is_given_up(board, watcher, broker):
    def connections():
        return sum("mqtt topic" in line for line in list(board.log))

    broker.process.send_signal(signal.SIGSTOP)
    for number in range(12):
        board.client.put(f"/api/scenes/{number}", {"effect": "fire"})
    board.client.post("/api/state", {"effect": "rainbow"})
    frames = board.client.get("/api/status")["frames"]
    eventually(lambda: board.client.get("/api/status")["frames"] > frames + 20)
    pass_time(board, lambda: "does not answer" in (board.client.get("/api/status")["error"] or ""))
    broker.process.send_signal(signal.SIGCONT)
    pass_time(board, lambda: connections() > 1)
    state_becomes(watcher, effect="rainbow")
    assert board.client.get("/api/status")["error"] is None


def test_an_idle_session_pings_in_time_for_its_keep_alive(simulator):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(20)
        board = simulator(
            {"outputs": [STRIP], "mqtt": {"host": "localhost", "port": server.getsockname()[1]}}
        )
        with server.accept()[0] as link:
            link.settimeout(20)
            keep_alive = link.recv(999)[11]
            link.sendall(b"\x20\2\0\0")
            heard = b""
            while not (b'"playlist"' in heard and heard.endswith(b"}")):
                heard += link.recv(9999)
            for _ in range(3):
                began = board.order("skip", 0)
                pass_time(board, lambda: select.select([link], [], [], 0)[0])
                assert link.recv(9) == b"\xc0\0"
                assert board.order("skip", 0) - began < keep_alive * 1e6
                link.sendall(b"\xd0\0")


def test_a_wrong_password_is_reported_and_not_repeated(start):
    board = start(password="not this one")
    error = eventually(lambda: board.client.get("/api/status")["error"])
    assert error == "mqtt: the broker refused the user or password; still trying"
    assert "not this one" not in "".join(board.log)


@pytest.mark.parametrize("topic", ["a/#", "a/+/b", "$SYS", "/", 5])
def test_a_topic_that_cannot_be_published_to_is_refused(topic):
    with pytest.raises(Invalid, match="mqtt.topic: must"):
        validate({"outputs": [STRIP], "mqtt": {"host": "hub", "topic": topic}})
