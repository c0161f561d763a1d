"""Run by a Python that has Home Assistant: prints what it makes of the messages that it is given."""

import asyncio
import json
import sys
from types import SimpleNamespace

from homeassistant.components.mqtt import discovery, scene
from homeassistant.components.mqtt.light import schema_json

# The schemas for YAML: those for discovery are the same, but drop an unknown key in silence.
SCHEMAS = {"light": schema_json.PLATFORM_SCHEMA_MODERN_JSON, "scene": scene.PLATFORM_SCHEMA_MODERN}


def main(given):
    configs = {}
    for topic, payload in given["discovery"].items():
        kind = discovery.TOPIC_MATCHER.fullmatch(topic.removeprefix("homeassistant/"))["component"]
        configs[kind] = SCHEMAS[kind](json.loads(payload))

    light = object.__new__(schema_json.MqttLightJson)
    light._config = configs["light"]
    light._setup_from_config(configs["light"])
    states = []
    for payload in given["states"]:
        light._state_received(SimpleNamespace(payload=payload))
        color = light.color_temp_kelvin if light.color_mode == "color_temp" else light.rgb_color
        states.append([light.is_on, light.brightness, light.effect, color])

    commands = []

    async def publish(topic, payload):
        commands.append([topic, payload])

    light.async_publish_with_config = publish
    for call in given["calls"]:
        asyncio.run(light.async_turn_on(**call))
    json.dump({"kinds": sorted(configs), "states": states, "commands": commands}, sys.stdout)


main(json.load(sys.stdin))
