"""The whole firmware, driven by the `wled` client that Home Assistant uses."""

import asyncio
from types import SimpleNamespace

import aiohttp
import pytest
import wled

from firmware.engine import catalog
from firmware.net.wled.controls import to_kelvin
from firmware.net.wled.facade import Facade
from firmware.net.wled.state import state
from firmware.store import files, scenes
from support.waiting import eventually
from support.wled import ask, exchange, home_assistants_cct, ours
from tungsten.client import quote
from tungsten.virtual.rig import Rig

STRIP = {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 8}
CONFIG = {"name": 'Desk "1"', "outputs": [STRIP], "wled": True}
LIBRARY = {
    "scenes/tea.json": {"effect": "candle", "brightness": 90},
    "scenes/work.json": {"color": "5000K"},
    "playlists/loop.json": {"entries": [{"scene": "Work", "duration_ms": 60_000}]},
}


@pytest.fixture
def board(simulator):
    return simulator(CONFIG, LIBRARY)


def drive(board, script):
    """Run `await script(client, device)`. The client knows only port 80, so it is redirected."""

    class ToTheBoard(aiohttp.ThreadedResolver):
        async def resolve(self, host, port, family):
            return await super().resolve("127.0.0.1", board.port, family)

    async def run():
        async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(resolver=ToTheBoard())) as session:
            client = wled.WLED("desk.local", 20, session)
            await asyncio.wait_for(script(client, await client.update()), 60)

    asyncio.run(run())


def test_the_client_reads_the_device_and_is_offered_no_firmware(board):
    async def script(client, device):
        assert (device.info.name, device.info.leds.count) == ('Desk "1"', 8)
        assert device.info.mac_address == "020000741884"
        assert device.state.segments[0].light_capabilities == 5  # RGB and a temperature
        assert device.effects[0].name == "solid"
        assert sorted(effect.name for effect in device.effects.values()) == catalog.names()
        assert len(device.palettes) == len(board.client.get("/api/palettes")) + 1
        assert [preset.name for preset in device.presets.values()] == ["tea", "work"]
        assert [(entry.preset, entry.duration) for entry in device.playlists[3].entries] == [(2, 600)]
        assert device.info.repo is None
        assert (await client.update()).state.on

    drive(board, script)
    info = ask(board, "GET", "/json/info")[1]
    assert info["brand"] and info["vid"] >= 2110060 and info["leds"]["rgbw"]  # what LedFx needs
    assert (info["opt"], info["udpport"]) == (0, 21324)
    for path in ("/json", "/json/si", "/json/effects", "/json/fxdata", "/json/cfg"):
        response, content = exchange(board, "GET", path)
        assert int(response.headers["Content-Length"]) == len(content)
        response, content = exchange(board, "HEAD", path)
        assert (response.status, content) == (200, b"")


def test_the_client_sets_the_light_and_reads_back_what_it_set(board):
    async def script(client, device):
        await client.master(on=False)
        assert ours(board, "on") == [False] == [device.state.on]
        # As Home Assistant sets a brightness.
        await client.segment(0, on=True, brightness=255)
        await client.master(on=True, brightness=100, transition=0)
        assert ours(board, "on", "brightness") == [True, 100]
        await client.segment(0, brightness=51)
        assert ours(board, "brightness") == [20]
        assert (device.state.brightness, device.state.segments[0].brightness) == (100, 51)
        await client.master(brightness=0)
        assert ours(board, "on", "brightness") == [False, 20]

        for sent, meant in [((255, 0, 9, 0), [255, 0, 9]), ((1, 2, 3, 4), [1, 2, 3, 4])]:
            await client.segment(0, color_primary=sent)
            assert ours(board, "color") == [meant]
            assert device.state.segments[0].color.primary == sent
        for white in ((0, 0, 0, 255), (255, 255, 255), None):
            for kelvin in (1000, 1800, 2700, 9000):
                await client.segment(0, color_primary=white, cct=home_assistants_cct(kelvin))
                assert ours(board, "color") == [f"{kelvin}K"]
                segment = device.state.segments[0]
                assert (segment.color.primary[:3], segment.cct) == ((255,) * 3, home_assistants_cct(kelvin))
        await client.segment(0, color_primary=(255, 255, 255))
        assert ours(board, "color") == [[255, 255, 255]]

        await client.segment(0, effect="Fire", palette="Ice", speed=65, intensity=255)
        assert ours(board, "effect", "palette", "speed", "height") == ["fire", "ice", 50, 100]
        segment = device.state.segments[0]
        assert device.effects[segment.effect_id].name == "fire"
        assert (device.palettes[segment.palette_id].name, segment.speed, segment.intensity) == (
            "ice",
            65,
            255,
        )
        await client.segment(0, palette="default")
        assert ours(board, "palette") == ["fire"]
        board.client.post("/api/state", {"speed": 1000})
        assert (await client.update()).state.segments[0].speed == 255

    drive(board, script)


def test_every_round_temperature_survives_home_assistants_scale():
    for temperature in [*range(1000, 6501, 50), *range(6600, 15_001, 50)]:
        assert to_kelvin(home_assistants_cct(temperature)) == temperature
    assert [home_assistants_cct(to_kelvin(cct)) for cct in range(-56, 731)] == list(range(-56, 731))


def test_presets_playlists_and_the_night_light(board):
    async def script(client, device):
        await client.preset("tea")
        assert ours(board, "effect", "brightness") == ["candle", 90]
        assert device.presets[device.state.preset_id].name == "tea"
        await client.playlist("loop")
        assert device.playlists[device.state.playlist_id].name == "loop"
        eventually(lambda: ours(board, "playlist", "color") == ["loop", "5000K"])
        await client.nightlight(on=True, duration=2)
        await client.nightlight(on=False)
        assert ours(board, "sleep_ms") == [None]
        await client.nightlight(on=True)
        assert (device.state.nightlight.on, ours(board, "sleep_ms")) == (True, [120_000])
        eventually(lambda: board.order("skip", 30_000) and ours(board, "on") == [False])

    drive(board, script)


def test_a_preset_keeps_its_number_through_changes_and_restarts(board):
    async def script(client, device):
        board.client.delete("/api/scenes/tea")
        board.client.put("/api/scenes/" + quote('A "new" café'), {"effect": "fire"})
        presets = (await client.update()).presets
        assert {at: preset.name for at, preset in presets.items()} == {2: "work", 4: 'A "new" café'}

    drive(board, script)
    before = ask(board, "GET", "/presets.json")
    board.stop()
    assert ask(board.start(), "GET", "/presets.json") == before
    assert ask(board, "POST", "/json/state", {"ps": 1})[0] == 404


@pytest.mark.parametrize(("playing", "number"), [("work", 2), ("WORK", 2), ("deleted", -1)])
def test_polling_leaves_the_flash_alone(tmp_path, monkeypatch, playing, number):
    monkeypatch.chdir(tmp_path)
    for name in ("tea", "work"):
        scenes.put("scene", name, {})
    director = Rig({"outputs": [STRIP]}).director
    director.lasting["scene"] = playing
    facade = Facade(SimpleNamespace(director=director, library_version=0))
    first = state(facade)
    assert first["ps"] == number
    with monkeypatch.context() as patch:
        for use in ("listing", "long_listing", "read", "exists"):
            patch.setattr(files, use, lambda path: pytest.fail(f"{path} was asked for"))
        assert state(facade) == first
        assert facade.effects.name(0) == "solid" and facade.palettes.name(0) == "default"

    scenes.put("scene", playing, {})
    facade.device.library_version += 1
    assert state(facade)["ps"] == (2 if playing == "work" else 3)


def test_the_websocket_tells_of_changes_and_takes_commands(board):
    async def script(client, device):
        heard = asyncio.Queue()
        await client.connect()
        listening = asyncio.create_task(client.listen(lambda now: heard.put_nowait(now.state.brightness)))
        assert await heard.get() == 255
        board.client.post("/api/state", {"brightness": 42})
        assert await heard.get() == 42
        await client._client.send_json({"bri": 7})
        assert await heard.get() == 7
        listening.cancel()
        await client.disconnect()

    drive(board, script)


def test_other_sites_are_refused_also_under_a_name_that_points_here(board):
    upgrade = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Key": "a2V5"}
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "desk.local.other.example:80"},
    ):
        assert ask(board, "POST", "/json/state", {"on": False}, **headers)[0] == 403
        assert ask(board, "GET", "/json", **headers)[0] == 403
        assert ask(board, "GET", "/ws", **headers, **upgrade)[0] == 403
    assert ours(board, "on") == [True]
    for host in ("desk", "Desk.local.", "desk.home.arpa:80", "192.168.1.9"):
        assert ask(board, "GET", "/json/state", Host=host)[0] == 200


def test_the_config_lists_more_hosts_and_a_refusal_says_so(simulator):
    board = simulator(CONFIG | {"hosts": ["Desk.fritz.box", "lights.example.org"]})
    for headers in (
        {"Host": "desk.FRITZ.box:80"},
        {"Origin": "https://lights.example.org"},  # a proxy that sends the board's address as the Host
        {"Host": "lights.example.org", "Origin": "https://lights.example.org:8443"},
    ):
        assert ask(board, "POST", "/json/state", {"bri": 9}, **headers)[0] == 200
    for headers in (
        {"Host": "other.fritz.box"},
        {"Origin": "https://other.example.org"},
        {"Host": "lights.example.org", "Origin": "https://lights.example.org.other.example"},
    ):
        for path in ("/json", "/win&T=0", "/reset"):
            status, answer = ask(board, "GET", path, **headers)
            assert status == 403 and '"hosts"' in answer["error"]
    for path in ("/win&T=0", "/reset"):
        assert ask(board, "GET", path, Referer="http://other.example.org/")[0] == 403
    assert ours(board, "on") == [True]
    assert exchange(board, "GET", "/win&T=0", Referer="https://lights.example.org/home")[0].status == 200
    assert ours(board, "on") == [False]


def test_it_reaches_only_the_light(simulator):
    board = simulator(CONFIG | {"wifi": {"ssid": "our-network", "password": "our-password"}}, LIBRARY)
    for body in ({"pdel": 1}, {"psave": 9, "on": False}, {"playlist": {"ps": [1]}}):
        assert ask(board, "POST", "/json/state", body)[0] == 403
    assert ask(board, "POST", "/json/cfg", {})[0] == ask(board, "DELETE", "/presets.json")[0] == 405
    for path in ("/update", "/cfg.json", "/wsec.json", "/json/../secrets.json", "/edit"):
        assert ask(board, "GET", path)[0] == 404
    assert ask(board, "GET", "/api/state")[0] == 401
    told = str([ask(board, "GET", path) for path in ("/json", "/json/cfg", "/presets.json")])
    assert not any(secret in told for secret in ("our-network", "our-password", board.token))
    assert board.client.get("/api/scenes") == {"scenes": ["tea", "work"]}


def test_a_bad_command_names_its_field_and_changes_nothing(board):
    before = ask(board, "GET", "/json/state")
    for body, field in [
        ({"bri": "~10"}, "bri"),
        ({"bri": 5, "transition": 50, "nl": {"dur": 0}}, "nl.dur"),
        ({"seg": {"fx": 999}}, "seg.fx"),
        ({"seg": [{"sx": 3, "col": ["red"]}]}, "seg.col[0]"),
        ({"seg": 1}, "seg"),
        ({"on": False, "seg": {"i": [0, [1, 2, 3], 5]}}, "seg.i"),
        ({"on": False, "lor": 3}, "lor"),
        ({"seg": {"cct": -57}}, "seg.cct"),
    ]:
        status, answer = ask(board, "POST", "/json/state", body)
        assert (status, answer["error"].partition(":")[0]) == (400, field)
    assert ask(board, "POST", "/json", {"seg": [{"id": 1, "on": False}], "udpn": {}}) == (
        200,
        {"success": True},
    )
    assert ask(board, "GET", "/json/state") == before


def test_a_strip_with_no_white_die_mixes_the_white(simulator):
    board = simulator(CONFIG | {"outputs": [{"pin": 4, "part": "WS2812B", "count": 1}]})
    ask(board, "POST", "/json/state", {"seg": {"col": ["000000ff"]}})
    assert ours(board, "color") == [[255, 255, 255]]


def test_it_is_off_by_default(simulator):
    assert ask(simulator({"outputs": [STRIP]}), "GET", "/json")[0] == 404
