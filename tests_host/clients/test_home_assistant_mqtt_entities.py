"""Each entity that Home Assistant makes of the board's MQTT discovery works."""

import contextlib

import pytest

from clients.lights import LIGHT, STRIPS, add_to, config_of, post, settled, shows, state
from support.broker import Watcher
from support.waiting import eventually


def test_odd_names_pass_the_strict_schemas_and_the_light_is_read_and_obeyed(
    home_assistant, simulator, broker
):
    light = "light.cafe_1"
    config = config_of("rgb", name='Café "1"', mqtt=broker.config)
    board = simulator(config, {"scenes/tea%20%231.json": {"color": "green"}})
    add_to(home_assistant, "mqtt", board, broker, light)
    shows(home_assistant, "scene.cafe_1_tea_1", friendly_name='Café "1" tea #1')
    with contextlib.closing(Watcher(broker)) as watcher:

        def announced():
            return [message for message in watcher.latest.items() if message[0].endswith("/config")]

        eventually(lambda: len(announced()) == len(home_assistant.entities()))
        assert {home_assistant.check_discovery(*message) for message in announced()} == {"light", "scene"}

    post(board, color="2700K", brightness=11)
    shows(home_assistant, light, state="on", brightness=11, effect="solid", color_temp_kelvin=2700)
    post(board, color="red", brightness=12)
    shows(home_assistant, light, state="on", brightness=12, effect="solid", rgb_color=[255, 0, 0])
    post(board, on=False)
    shows(home_assistant, light, state="off")

    for data, wanted in [
        (
            {"color_temp_kelvin": 3000, "brightness": 128, "transition": 1.5},
            {"on": True, "color": "3000K", "brightness": 128},
        ),
        ({"rgb_color": [1, 2, 3], "effect": "comet"}, {"color": [1, 2, 3], "effect": "comet"}),
        ({"flash": "long"}, {"effect": "breathe"}),
    ]:
        home_assistant.act(light, "turn_on", **data)
        eventually(lambda wanted=wanted: wanted.items() <= state(board).items())
    board.order("skip", 10_000)
    shows(home_assistant, light, effect="comet")


@pytest.mark.parametrize("strip", STRIPS)
def test_no_entity_is_dead(home_assistant, simulator, broker, strip):
    board = simulator(config_of(strip, mqtt=broker.config))
    add_to(home_assistant, "mqtt", board, broker)
    scenes = {
        "scene.desk_" + name.lower().replace(" ", "_"): name
        for name in board.client.get("/api/scenes")["scenes"]
    }
    eventually(lambda: set(home_assistant.entities()) == {LIGHT, *scenes})

    for is_on in (False, True):
        home_assistant.act(LIGHT, "toggle")
        shows(home_assistant, LIGHT, state="on" if is_on else "off")
        assert any(settled(board)) == is_on
    for entity, name in scenes.items():
        post(board, on=False)
        home_assistant.act(entity, "turn_on")
        eventually(lambda name=name: {"on": True, "scene": name}.items() <= state(board).items())

    board.stop()
    for entity in (LIGHT, *scenes):
        shows(home_assistant, entity, state="unavailable")
    board.start()
    eventually(lambda: all(found["state"] != "unavailable" for found in home_assistant.entities().values()))


def test_a_scene_s_entity_comes_and_goes_with_it(home_assistant, simulator, broker):
    board = simulator(config_of("rgb", mqtt=broker.config))
    add_to(home_assistant, "mqtt", board, broker)
    board.client.put("/api/scenes/tea", {"color": "green"})
    eventually(lambda: "scene.desk_tea" in home_assistant.entities())
    board.client.delete("/api/scenes/tea")
    eventually(lambda: "scene.desk_tea" not in home_assistant.entities())
