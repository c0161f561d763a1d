"""The chip's heap budget, on the virtual board's model of that heap (docs/memory.md)."""

import pytest
from websockets.sync.client import connect

from firmware.config import plan
from firmware.config.board import Board
from firmware.config.validate import validate
from support import household, http
from support.broker import Broker
from support.waiting import eventually
from tungsten.errors import UserError
from tungsten.virtual.ports import free_port

RGBW_300 = [{"pin": 4} | household.OUTPUT]
RGBW_60 = [RGBW_300[0] | {"count": 60}]
RGB_4_BY_256 = [{"pin": pin, "part": "SKC6812RV", "count": 256} for pin in (4, 5, 18, 19)]
RGB_1500 = [{"pin": 4, "part": "SKC6812RV", "count": 1500}]

MODEL_READS_LOW_BY = 11_000


def config_of(outputs, **more):
    return {"max_milliamps": 4000, "wifi": {"ssid": "home"}, "outputs": outputs, **more}


def start(simulator, config, **options):
    board = simulator(config, settings={"psram": False}, **options)
    eventually(lambda: board.client.get("/api/status")["wifi"]["connected"])
    return board


def use_everything(board):
    for route in household.POLLED_ROUTES:
        board.client.get("/api/" + route)
    for effect in board.client.get("/api/effects"):
        board.client.post("/api/state", {"effect": effect["name"]})
        board.order("hurry", 40)
    for scene in board.client.get("/api/scenes")["scenes"]:
        board.client.post("/api/state", {"scene": scene})
        board.order("hurry", 40)


def open_page(board):
    protocols = ["tungsten", "token." + board.token]
    return connect(f"ws://127.0.0.1:{board.port}/api/ws", subprotocols=protocols, proxy=None, max_queue=None)


def test_the_household_load(simulator, tmp_path):
    ports = free_port(), free_port()
    with Broker(tmp_path) as broker:
        streams = {"ddp": {"port": ports[0]}, "sacn": {"port": ports[1]}}
        config = config_of(RGBW_300, ntp=False) | household.protocols(broker.config, "home/light") | streams
        board = start(simulator, config)
        outcome = household.Household(
            board.url, board.token, ("127.0.0.1", broker.port), "home/light", ports
        ).run(400)
    assert (outcome.answered, outcome.failures, board.boots) == (400, [], 1)
    assert outcome.most("live") <= household.MOST_LIVE


def test_300_rgbw_pixels_with_the_api_serving(simulator):
    board = start(simulator, config_of(RGBW_300))
    use_everything(board)
    assert board.live_heap() <= 70_000 and board.client.get("/api/status")["error"] is None


def test_1024_rgb_pixels_on_four_outputs_fit_with_mqtt_and_a_page(simulator, tmp_path):
    with Broker(tmp_path) as broker:
        board = start(simulator, config_of(RGB_4_BY_256, mqtt=broker.config))
        eventually(lambda: any("mqtt topic" in line for line in board.log))
        with open_page(board):
            use_everything(board)
            assert board.client.get("/api/status")["error"] is None
    assert [len(wire) for wire in board.wire] == [256 * 3] * 4


def test_1500_rgb_pixels_fit_with_the_api(simulator):
    board = start(simulator, config_of(RGB_1500))
    use_everything(board)
    assert board.client.get("/api/status")["error"] is None and len(board.wire[0]) == 1500 * 3


@pytest.mark.parametrize("outputs", [RGBW_300, RGB_1500])
def test_the_planner_predicts_what_the_virtual_board_takes(simulator, outputs):
    board = start(simulator, config_of(outputs))
    use_everything(board)
    board.order("hurry", 5000)  # the plan is for what lasts, and seldom-used modules go within 5 s
    predicted = plan.heap_bytes(validate(config_of(outputs)), Board("esp32", False, True), pages=False)
    # Short strings and small buffers take fewer blocks here than on the chip: see docs/memory.md.
    assert predicted - MODEL_READS_LOW_BY <= board.live_heap() <= predicted


def test_from_ram_it_lights_and_answers_and_says_what_it_left_off(simulator):
    config = config_of(RGB_1500, wled=True, mqtt={"host": "127.0.0.1", "port": free_port()})
    board = start(simulator, config, code="ram")
    status = board.client.get("/api/status")
    assert status["code"] == "ram" and not status["safe_mode"]
    for words in (
        "wled, mqtt, the last",
        "pixels of outputs[0], layers, the page's live view left off",
        "run tungsten flash",
    ):
        assert words in status["error"]
    board.client.post("/api/state", {"effect": "fire", "transition_ms": 0})
    eventually(lambda: len(set(board.wire[0])) > 10)
    with pytest.raises(UserError, match="layers: this board has no memory for them"):
        board.client.post("/api/state", {"scene": "Party"})


def test_from_ram_a_palette_that_grows_the_heap_is_refused_and_the_light_stays(simulator):
    board = start(simulator, config_of(RGBW_60), code="ram")
    board.client.post("/api/state", {"effect": "rainbow", "transition_ms": 0})
    board.order("heap_grown_by", 10_000)
    # There is room set aside for three palettes, and these are the second and the third.
    before = board.client.post(
        "/api/state", {"palette": "ice", "layers": [{"effect": "ocean"}], "transition_ms": 0}
    )
    with pytest.raises(UserError, match="not enough memory"):
        board.client.post("/api/state", {"palette": "lava", "layers": [{"effect": "fire"}]})
    assert board.client.get("/api/state") == before


def test_from_ram_the_least_heap_lights_and_answers(simulator):
    board = simulator(config_of(RGBW_300), code="ram", settings={"psram": False, "heap_size": 112_000})
    assert "the last 240 pixels of outputs[0]" in board.client.get("/api/status")["error"]
    assert board.client.post("/api/state", {"brightness": 90})["brightness"] == 90
    eventually(lambda: any(board.wire[0]))


def test_a_heap_too_small_for_the_code_is_reported_and_is_no_boot_loop(simulator):
    settings = {"chip": "esp32s2", "psram": False, "heap_size": 96_000}
    with pytest.raises(UserError, match="cannot hold the code; .* an S2 with PSRAM") as stopped:
        simulator(config_of(RGBW_300), code="ram", settings=settings)
    assert str(stopped.value).count("tungsten: ") == 1


def test_from_ram_what_is_seldom_used_gives_its_memory_back(simulator):
    board = start(simulator, config_of(RGBW_60), code="ram")
    use_everything(board)
    board.client.post("/api/state", {"effect": "solid"})
    before = board.live_heap()
    backup = {"playlists": {"All": {"entries": [{"scene": "Relax", "duration_ms": 500}]}}}
    restore = http.request(board, "POST", "/api/restore", backup)
    with http.connect(board) as sock:
        # Its code is held for as long as the request is.
        sock.sendall(restore[:-1])
        eventually(lambda: board.order("heap") > before + 4000)
        sock.sendall(restore[-1:])
        assert sock.recv(100).startswith(b"HTTP/1.1 200")
    assert board.live_heap() < before + 2500


@pytest.mark.parametrize("outputs", [RGBW_60, RGBW_300])
def test_from_ram_the_api_stands_up_to_a_household(simulator, outputs):
    board = start(simulator, config_of(outputs, ntp=False), code="ram")
    boots = board.boots  # a first start from RAM takes two
    outcome = household.Household(board.url, board.token).run_on_the_api_alone()
    assert outcome.answered > 200 and (outcome.failures, board.boots) == ([], boots)


def test_a_config_that_comes_when_memory_is_short_is_checked_at_start_up(simulator):
    board = start(simulator, config_of(RGBW_300), code="ram")
    config = board.client.get("/api/config")
    for change, name, error in (
        ({"fps": 0}, "tungsten", "old one kept: fps:"),
        ({}, "new", "live view left off"),
    ):
        board.client.post("/api/state", {"effect": "rainbow"})
        boots = board.boots
        assert board.client.put("/api/config", config | change | {"name": "new"})["checked"] is False
        board.wait_until_listening(boots)
        status = board.client.get("/api/status")
        assert status["name"] == name and error in str(status["error"])
