"""Guards the chip's heap budget, on the host's MicroPython with its heap capped to match (docs/memory.md)."""

from websockets.sync.client import connect

from support.broker import Broker, Watcher
from support.waiting import eventually

RGBW_300 = {"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 300}
RGB_1024 = {"pin": 4, "part": "SKC6812RV", "count": 1024}

# Host bytes for a byte on the chip, from the same two states measured on both.
SCALE = 1.36


def start(simulator, output, **more):
    config = {"max_milliamps": 4000, "wifi": {"ssid": "home"}, "outputs": [output], **more}
    board = simulator(config)
    eventually(lambda: board.client.get("/api/status")["wifi"]["connected"])
    return board


def play_everything(board):
    for effect in board.client.get("/api/effects"):
        board.client.post("/api/state", {"effect": effect["name"]})
        board.order("hurry", 40)
    assert board.client.get("/api/status")["error"] is None


def test_300_rgbw_pixels_with_the_api_serving(simulator):
    board = start(simulator, RGBW_300)
    board.client.post("/api/state", {"color": "3000K"})
    assert board.live_heap() / SCALE <= 70_000


def test_mqtt_and_an_open_page_share_the_ceiling(simulator, tmp_path):
    with Broker(tmp_path) as broker:
        board = start(simulator, RGBW_300, mqtt=broker.config)
        watcher = Watcher(broker)
        eventually(lambda: any(topic.endswith("/state") for topic in watcher.latest))
        watcher.close()
        for route in "effects palettes parts scenes playlists schedule config keys".split():
            board.client.get("/api/" + route)
        protocols = ["tungsten", "token." + board.token]
        with connect(
            f"ws://127.0.0.1:{board.port}/api/ws", subprotocols=protocols, proxy=None, max_queue=None
        ):
            assert board.live_heap() / SCALE <= 85_000
            play_everything(board)


def test_1024_rgb_pixels_fit(simulator):
    board = start(simulator, RGB_1024)
    play_everything(board)
    assert len(board.client.get("/api/frame")["outputs"][0]) == 1024 * 6


def test_a_config_that_comes_when_memory_is_short_is_checked_at_start_up(simulator):
    board = start(simulator, RGB_1024)
    config = board.client.get("/api/config")
    for change, name, error in (({"fps": 0}, "tungsten", "old one kept: fps:"), ({}, "new", "None")):
        board.client.post("/api/state", {"effect": "rainbow", "layers": [{"effect": "comet"}]})
        boots = board.boots
        assert board.client.put("/api/config", config | change | {"name": "new"})["checked"] is False
        board.wait_until_listening(boots)
        status = board.client.get("/api/status")
        assert status["name"] == name and error in str(status["error"])
