"""The device's messages, read by Home Assistant's own schemas and its own light entity.

Home Assistant needs a newer Python than ours and pins its dependencies, so it is not one of ours.
docs/integrations.md says how to install it for this test.
"""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

from support.tools import missing
from support.waiting import eventually

PYTHON = (
    os.environ.get("HOME_ASSISTANT_PYTHON") or importlib.util.find_spec("homeassistant") and sys.executable
)
STATE = "tungsten/020000741884/state"


def test_home_assistant_accepts_the_entities_reads_the_state_and_is_obeyed(simulator, broker, watcher):
    if not PYTHON:
        missing("set HOME_ASSISTANT_PYTHON to a Python that has Home Assistant")
    config = {
        "name": 'Café "1"',
        "outputs": [{"pin": 4, "part": "WS2812B", "count": 8}],
        "mqtt": broker.config,
    }
    board = simulator(config, {"scenes/tea%20%231.json": {}})
    states = []
    for change in ({"color": "2700K", "brightness": 11}, {"color": "red", "brightness": 12, "on": False}):
        board.client.post("/api/state", change)
        level = change["brightness"]
        eventually(lambda level=level: json.loads(watcher.latest.get(STATE, "{}")).get("brightness") == level)
        states.append(watcher.latest[STATE])
    given = {
        "discovery": {topic: text for topic, text in watcher.latest.items() if topic.endswith("/config")},
        "states": states,
        "calls": [
            {"color_temp_kelvin": 3000, "brightness": 128, "transition": 1.5},
            {"rgb_color": [1, 2, 3], "effect": "comet"},
            {"flash": "long"},
        ],
    }
    judge = [PYTHON, "-I", Path(__file__).with_name("home_assistant_judge.py")]
    verdict = json.loads(subprocess.check_output(judge, input=json.dumps(given), text=True))

    assert verdict["kinds"] == ["light", "scene"]
    assert verdict["states"] == [[True, 11, "solid", 2700], [False, 12, "solid", [255, 0, 0]]]
    results = [
        {"on": True, "color": "3000K", "brightness": 128},
        {"color": [1, 2, 3], "effect": "comet"},
        {"effect": "breathe"},
    ]
    for command, result in zip(verdict["commands"], results, strict=True):
        watcher.publish(*command)
        eventually(lambda result=result: result.items() <= board.client.get("/api/state").items())
