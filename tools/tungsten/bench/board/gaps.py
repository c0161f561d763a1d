"""The longest gap between two frames while the board is asked to do one thing."""

import functools
import json
from collections.abc import Callable, Sequence
from typing import Any

from firmware.store import files
from tungsten.bench.board.broker import Broker
from tungsten.bench.board.probed import RAINBOW, SETTLE_S, Probed
from tungsten.bench.board.websocket import BINARY, TEXT, WebSocket
from tungsten.client import quote

# For each kind of request, the milliseconds for each that was tried.
Gaps = dict[str, dict[str, float]]

# The usual cross-fade, and a few frames more.
_FADE_S = 0.5
_REPLY_S = 0.1
# For the board to tell the broker.
_ANNOUNCE_S = 1
# What a request holds up depends on where in a frame it lands.
_TRIES = 3
# Enough to fill a block of LittleFS's, which it then erases and writes afresh.
_SAVES_IN_A_ROW = 50

_PLAYLIST = {"entries": [{"scene": name, "duration_ms": 60_000} for name in ("Fireside", "Rainbow")]}
COMMANDS: dict[str, dict[str, Any]] = {
    "brightness": {"brightness": 120},
    "off": {"on": False},
    "speed": {"speed": 180},
    "colour": {"effect": "comet", "color": "#ff8000"},
    "white": {"effect": "breathe", "color": "3200K"},
    "palette": {"palette": "lagoon"},
    "own palette": {"palette": ["red", "2700K", "#0080ff"]},
    "layers": {"layers": [{"effect": "glitter"}, {"effect": "meteors"}]},
    "for a time": {"effect": "alert", "duration_ms": 200},
    "sleep timer": {"sleep_ms": 600_000},
    "playlist": {"playlist": "bench"},
}
WLED_COMMAND = {"on": True, "bri": 180, "seg": [{"fx": 2, "pal": 5, "sx": 200}], "v": True}
POLLS = (
    *("/api/" + name for name in ("state", "status", "frame", "effects", "palettes", "parts", "keys")),
    *("/api/" + name for name in ("scenes", "scenes/Party", "playlists", "playlists/bench")),
    *("/api/" + name for name in ("schedule", "config", "backup")),
    *("/json" + name for name in ("", "/si", "/state", "/info", "/effects", "/palettes", "/fxdata", "/cfg")),
    "/presets.json",
)
# These read every scene, which takes seconds when there are many. Their own pieces fall all over a frame.
_LONG_POLLS = ("/api/backup", "/presets.json")
_PAGE = ("/", "/api/status", "/api/effects", "/api/palettes", "/api/state")


def _during(board: Probed, act: Callable[[], object], then_s: float, tries: int = 1) -> float:
    board.read()
    for _ in range(tries):
        act()
    return board.read(then_s).longest_ms


def _from_rainbow(board: Probed, act: Callable[[], object]) -> float:
    """A still picture has no gaps, so each command interrupts one that moves."""
    board.command({"scene": "Rainbow", "sleep_ms": 0} | RAINBOW)
    board.read(_REPLY_S)
    act()
    return board.read(_FADE_S).longest_ms


def commands(board: Probed, effects: Sequence[str], broker: Broker | None) -> Gaps:
    def by_http(keys: dict[str, Any]) -> float:
        return _from_rainbow(board, functools.partial(board.command, keys))

    board.client.put("/api/playlists/bench", _PLAYLIST)
    found = {name: by_http(keys) for name, keys in COMMANDS.items()}
    found["by the WLED API"] = _from_rainbow(board, lambda: board.client.post("/json/state", WLED_COMMAND))
    with WebSocket(board.client) as socket:
        found["by WebSocket"] = _from_rainbow(board, lambda: socket.send(json.dumps({"effect": "ocean"})))
    if broker:
        found["by MQTT"] = _from_rainbow(board, lambda: broker.command({"state": "ON", "effect": "plasma"}))
    scenes = dict.fromkeys([*files.table("control/starter.json"), _last_scene(board)])
    return {
        "command": found,
        "effect change": {name: by_http({"effect": name}) for name in effects},
        "scene": {name: _from_rainbow(board, functools.partial(_play, board, name)) for name in scenes},
    }


def _last_scene(board: Probed) -> str:
    """LittleFS searches a folder in order, so this one takes longest to find."""
    return str(board.client.get("/api/scenes")["scenes"][-1])


def _play(board: Probed, scene: str) -> None:
    board.client.post(f"/api/scenes/{quote(scene)}/play")


def storing_the_state(board: Probed) -> Gaps:
    """A few seconds after the last command, the board writes its state to the flash."""
    board.command({"scene": "Rainbow", "speed": 77} | RAINBOW)
    board.read(_REPLY_S)
    return {"storing the state": {"after a command": board.read(SETTLE_S).longest_ms}}


def polls(board: Probed) -> Gaps:
    """For a board that is playing, and has stored its state."""
    found = {
        path: _during(
            board, functools.partial(board.fetch, path), _REPLY_S, 1 if path in _LONG_POLLS else _TRIES
        )
        for path in POLLS
    }
    return {"poll": found, "page load": {"/": _during(board, lambda: _load_page(board), _REPLY_S, _TRIES)}}


def _load_page(board: Probed) -> None:
    """What the page asks for, in its order, up to the first frames of its live view."""
    for path in _PAGE:
        board.fetch(path)
    with WebSocket(board.client) as socket:
        socket.wait_for(TEXT)
        for _ in range(3):
            socket.send("frame")
            socket.wait_for(BINARY)


def saving(board: Probed) -> Gaps:
    storing_the_state(board)  # so that it does not come in between
    path = "/api/scenes/" + quote(_last_scene(board))
    scene = {"effect": "fire", "palette": "lava", "brightness": 150}
    steps = {
        "over an old one": lambda: board.client.put(path, scene),
        "deleting": lambda: board.client.delete(path),
        "a new one": lambda: board.client.put(path, scene),
    }
    found = {name: _during(board, step, _ANNOUNCE_S) for name, step in steps.items()}
    in_a_row = _during(board, steps["over an old one"], _ANNOUNCE_S, _SAVES_IN_A_ROW)
    return {"saving a scene": found, f"saving {_SAVES_IN_A_ROW} times": {"over an old one": in_a_row}}
