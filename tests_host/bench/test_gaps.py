"""No command, poll or save may work for long without giving the frames a chance."""

import json

import pytest

from firmware.chip import code, heap
from firmware.color import palette_table
from firmware.engine import catalog
from firmware.store import files, names, scenes
from support.stretches import Home, Stretches
from tungsten.bench import workloads
from tungsten.bench.board import gaps
from tungsten.build.tree import build_tree
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import asyncio

# A frame at 60 a second may be 8 ms late, which is 1.4 million instructions. The rest of that is for what the
# count cannot see: a collection, the refill interrupt, allocation and the work inside built-ins.
MOST_INSTRUCTIONS = 250_000

CONFIG = workloads.config(workloads.PIXELS) | {"wled": True, "mqtt": {"host": "127.0.0.1"}}
PLAYLIST = {"entries": [{"scene": "Fireside", "duration_ms": 60_000}] * 32}
LONG_PALETTE = [f"#{level:02x}80{255 - level:02x}" for level in range(0, 256, 16)]


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    tree = tmp_path_factory.mktemp("shipped")
    build_tree(tree, None)
    for effect in tree.glob("effects/*.py"):
        effect.rename(effect.with_suffix(".mpy"))  # as a board lists them
    return tree


@pytest.fixture
def longest(shipped, tmp_path, monkeypatch):
    """Runs each act on a device with `stored` scenes. Returns those that work for too long, and where."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(files, "CODE", f"{shipped}/")
    monkeypatch.setattr(files, "remembered", None)
    monkeypatch.setattr(code, "in_flash", True)
    monkeypatch.setattr(heap, "safe_size", 0)
    hardware.power_on({})
    hardware.fast, hardware.frozen_ms = True, 0
    (tmp_path / "config.json").write_text(json.dumps(CONFIG))

    async def run(acts, stored):
        library = files.table("control/starter.json")
        library |= {f"Evening {at}": {"effect": "fire"} for at in range(len(library), stored)}
        (tmp_path / "scenes").mkdir()
        for name, scene in library.items():
            (tmp_path / scenes.path("scene", name)).write_text(json.dumps(scene))
        scenes.put("playlist", "bench", PLAYLIST)
        home = Home()
        await home.start_protocols()
        found = {}
        for name, act in acts.items():
            with Stretches() as stretches:
                await act(home)
            found[name] = max(stretches.found)
        return {name: stretch for name, stretch in found.items() if stretch.instructions > MOST_INSTRUCTIONS}

    yield lambda acts, stored=0: asyncio.run(run(acts, stored))
    hardware.power_on({})
    catalog.keep_only(())


def request(*arguments, **options):
    return lambda home: home.request(*arguments, **options)


def command(keys, **options):
    return request("POST", "/api/state", keys, **options)


async def store_the_state(home):
    home.device.director.command({"brightness": 7})
    home.device.saver.save()


def test_commands(longest):
    acts = {name: command(keys) for name, keys in gaps.COMMANDS.items()}
    acts |= {
        "the longest palette": command({"effect": "rainbow", "palette": LONG_PALETTE}),
        "a colour out of reach": command({"color": {"x": 0.05, "y": 0.8}}),
        "a mistyped effect": command({"effect": "rianbow"}, status=400),
        "a mistyped colour": command({"color": "ornage"}, status=400),
        "by the WLED API": request("POST", "/json/state", gaps.WLED_COMMAND),
        "by WebSocket": lambda home: home.by_websocket("/api/ws", json.dumps({"palette": LONG_PALETTE})),
        "by WLED's WebSocket": lambda home: home.by_websocket("/ws", '{"bri": 9}'),
        "by MQTT": lambda home: home.by_mqtt("light/set", '{"state": "ON", "effect": "plasma"}'),
        "storing the state": store_the_state,
    }
    assert longest(acts) == {}


def test_every_effect(longest):
    assert longest({name: command({"effect": name}) for name in catalog.names()}) == {}


def test_every_starter_scene(longest):
    assert longest({name: command({"scene": name}) for name in files.table("control/starter.json")}) == {}


def test_polls_and_the_page_with_the_most_scenes(longest):
    acts = {path: request("GET", path) for path in (*gaps.POLLS, "/")}
    acts["the live view"] = lambda home: home.by_websocket("/api/ws", "frame")
    assert longest(acts, scenes.MAX_STORED) == {}


def test_playing_and_saving_with_the_most_scenes(longest):
    scene = {"effect": "fire", "palette": "lava"}
    acts = {
        "playing": request("POST", "/api/scenes/Party/play"),
        "in other capitals": command({"scene": "wind DOWN"}),
        "a mistyped name": command({"scene": "Partey"}, status=404),
        "a WLED preset": request("POST", "/json/state", {"ps": 190, "v": True}),
        "over an old one": request("PUT", "/api/scenes/Candle", scene),
        "deleting": request("DELETE", "/api/scenes/Candle"),
        "a new one": request("PUT", "/api/scenes/Candlelight", scene),
        "a playlist": request("PUT", "/api/playlists/bench", PLAYLIST),
        "Home Assistant starts": lambda home: home.by_mqtt("homeassistant/status", "online"),
    }
    assert longest(acts, scenes.MAX_STORED) == {}


@pytest.mark.parametrize(
    "module, act",
    [(palette_table, command({"effect": "rainbow"})), (names, command({"scene": "wind DOWN"}))],
    ids=["palettes", "names"],
)
def test_it_notices_a_keep_up_that_was_taken_out(longest, monkeypatch, module, act):
    monkeypatch.setattr(module, "keep_up", lambda: None)
    assert longest({"act": act}, scenes.MAX_STORED)
