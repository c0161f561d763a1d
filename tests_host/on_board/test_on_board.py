import gzip
import urllib.parse

import pytest
from playwright.sync_api import expect

from support.browser import chromium
from support.household import LEAST_FOR_WIFI, LEAST_FOR_WIFI_AT_REST

pytestmark = pytest.mark.timeout(900)

RGBW_300 = ("SK6812MINIRGBW-WS", 300)
RGB_1024 = ("SKC6812RV", 1024)
RGB_1500 = ("SKC6812RV", 1500)

MOST_LIVE = 70_000


def wire_bytes(board):
    return bytes.fromhex(board.api("frame")["outputs"][0])


def play_every_effect(board, report):
    """Returns what went wrong, by effect."""
    names = [effect["name"] for effect in board.api("effects")]
    assert "solid" in names
    faults, rates = {}, {}
    for name in names:
        board.api("state", {"effect": name, "on": True, "transition_ms": 0})
        status = board.let_it_run()
        rates[name] = status["fps"]
        if complaints := board.complaints():
            faults[name] = complaints
        elif (playing := board.api("state")["effect"]) != name:
            faults[name] = f"gave way to {playing}"
    report("frames/s (a still effect rests at 1): " + ", ".join(f"{name} {rates[name]}" for name in names))
    return faults


def play_every_scene(board):
    for scene in board.api("scenes")["scenes"]:
        board.api("state", {"scene": scene})
    assert board.api("status")["error"] is None


def measure_heap(board, report):
    board.request("/")
    board.let_it_run()
    heap = board.api("status?collect=1")["heap"]
    report(
        "heap: {live} B live of {total}; {system_free} B left to Wi-Fi, {system_least} at the least".format(
            **heap
        )
    )
    assert heap["total"] <= board.grown_heap, "the heap grew twice"
    assert heap["system_free"] >= LEAST_FOR_WIFI_AT_REST and heap["system_least"] >= LEAST_FOR_WIFI
    return heap


def test_it_boots_without_an_error(board):
    board.boot(*RGBW_300)
    assert board.startup.running and board.startup.reachable and board.startup.code_runs_from == "flash"
    assert board.startup.errors + board.complaints() == []


def test_it_serves_its_page_and_guards_its_api(online):
    online.boot(*RGBW_300)
    status, page = online.request("/", signed_in=False)
    assert status == 200 and gzip.decompress(page).lower().startswith(b"<!doctype html")
    assert online.request("/api/state", {"on": False}, signed_in=False)[0] == 401
    assert online.request("/api/state", {"brightness": 999})[0] == 400


def test_a_colour_reaches_the_wire(online):
    online.boot(*RGBW_300)
    online.api("state", {"effect": "solid", "color": [255, 0, 0, 0], "brightness": 255, "transition_ms": 0})
    status = online.let_it_run()
    frame = wire_bytes(online)
    assert len(frame) == 300 * 4
    green, red, blue, white = (frame[die::4] for die in range(4))
    assert all(red) and not any(green + blue + white)
    assert status["limited"]


def test_300_rgbw_pixels_fit_the_heap(online, report):
    online.boot(*RGBW_300)
    assert measure_heap(online, report)["live"] <= MOST_LIVE


def test_every_effect_plays(online, report):
    online.boot(*RGBW_300)
    assert play_every_effect(online, report) == {}


def test_the_heap_still_fits_after_many_changes(online, report):
    online.boot(*RGBW_300)
    for effect in online.api("effects"):
        online.api("state", {"effect": effect["name"], "transition_ms": 200})
    assert measure_heap(online, report)["live"] <= MOST_LIVE
    assert online.complaints() == []


def test_1024_rgb_pixels_fit_and_play(online, report):
    online.boot(*RGB_1024)
    assert online.startup.errors == []
    assert len(wire_bytes(online)) == 1024 * 3
    assert play_every_effect(online, report) == {}
    measure_heap(online, report)


def test_1500_rgb_pixels_fit_and_play(online, report):
    online.boot(*RGB_1500)
    assert online.startup.errors == []
    assert len(wire_bytes(online)) == 1500 * 3
    assert play_every_effect(online, report) == {}
    play_every_scene(online)
    measure_heap(online, report)


def test_1024_rgb_pixels_on_four_outputs_fit_with_mqtt_and_a_page(online, mqtt, pytestconfig, report):
    if not pytestconfig.getoption("board_pins"):
        pytest.skip("needs --board-pins A,B,C")
    pins = [int(pin) for pin in pytestconfig.getoption("board_pins").split(",")]
    online.boot("SKC6812RV", 256, pins, mqtt=mqtt)
    assert online.startup.errors == [] and any("mqtt topic" in text for text in online.line.lines(60))
    assert [len(wire) for wire in online.api("frame")["outputs"]] == [256 * 6] * 4
    with chromium(urllib.parse.urlsplit(online.url).hostname) as browser:
        page = browser.new_page()
        page.goto(f"{online.url}/#token={online.secrets['token']}")
        expect(page.get_by_role("navigation")).to_be_visible(timeout=60_000)
        assert play_every_effect(online, report) == {}
        play_every_scene(online)
        measure_heap(online, report)
