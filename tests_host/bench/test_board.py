"""`tungsten bench --board`, on the real firmware behind a cable. The host's speed decides no test."""

import json
import signal

import pytest

from firmware.net.api.routes import ROUTES
from support.broker import Broker, Watcher
from support.home import home  # noqa: F401
from support.waiting import eventually
from tungsten.bench.board import gaps, latency, rates, rows, run
from tungsten.bench.board.probed import Probed
from tungsten.build.layout import read_folder
from tungsten.errors import UserError
from tungsten.usb import borrowing
from tungsten.virtual.simulator import free_port

CONFIG = {
    "name": "shelf",
    "wifi": {"ssid": "home", "password": "correct horse"},
    "outputs": [{"pin": 4, "part": "WS2812B", "count": 8}],
}
DATA = {
    "config.json": json.dumps(CONFIG).encode(),
    "secrets.json": b'{"token": "old-token", "play_key": "old-key", "setup_password": "old-password"}',
    "scenes/mine.json": b'{"effect": "solid", "color": "2200K"}',
    "state.json": b'{"effect": "fire"}',
}
# It takes 80 ms a frame, or more on a busy host.
SLUGGISH = b"""
import time

def draw(canvas):
    time.sleep_ms(80)
    canvas.fill(canvas.color, canvas.phase(1000))
"""


# The unix port's heap would hold any strip.
MAIN_OF_A_SMALL_BOARD = b"""
from firmware import app
from firmware.config import memory
memory.limit = lambda board: 1000
app.main()
"""
# What a board writes for itself as it starts.
CACHES = ("blueprint.json", "saving.tmp")


@pytest.fixture(scope="module")
def code(micropython_tree):
    """Loose modules, which start sooner here than an image does."""
    return {
        path: data for path, data in read_folder(micropython_tree).items() if not path.startswith("board/")
    }


@pytest.fixture
def board(home, code, monkeypatch):  # noqa: F811
    """After the test it must be as it was, and no copy of its secrets may be left."""
    from usb.wired import WiredBoard

    # No figure is judged here, so each reading is as short as can be: up to the next frame.
    read = Probed.read
    monkeypatch.setattr(Probed, "read", lambda probed, after_s=0: read(probed))
    monkeypatch.setattr(latency, "_CHANGES", latency._CHANGES[3:5])
    wired = WiredBoard(home / "board")
    wired.settings = {"port": free_port(), "hosts": ["127.0.0.1"], "psram": True}
    # Unlike a chip, the unix port takes Ctrl-C at any instruction, even one that is about to unlock the heap.
    wired.expected.append("heap is locked")
    wired.url = f"http://127.0.0.1:{wired.settings['port']}"
    wired.own = code | DATA | {"effects/sluggish.py": SLUGGISH}
    wired.put(wired.own)
    yield wired
    wired.close()
    assert {path: data for path, data in wired.files().items() if path not in CACHES} == wired.own
    assert wired.faults() == [] and not list(home.glob("data/backups/*"))


def measure(board, *names, effects=("rainbow",), **options):
    return run.measure(board.port, run.Options(names, effects, board.url, **options), lambda step: None)


def by_name(found):
    assert found["failed"] == []
    return {each["name"]: each for each in found["targets"]}


def test_every_row_is_measured_and_the_broker_is_left_clean(board, tungsten_cli, tmp_path):
    with Broker(tmp_path) as broker:
        watcher = Watcher(broker)
        watcher.publish("homeassistant/light/other/config", "{}", retain=True)
        options = [
            "--board-url",
            board.url,
            "--board-mqtt",
            f"127.0.0.1:{broker.port}",
            "--board-pins",
            "5,18,19",
        ]
        # "scenes" takes all the steps of "gaps" and "saving".
        wanted = set(rows.ROWS) - {"gaps", "saving"}
        options += [f"--only={row}" for row in wanted]
        result = tungsten_cli("bench", "comet", "fire", "--board", board.port, "--json", *options)
        entities = lambda: {topic: bool(text) for topic, text in watcher.latest.items() if "/config" in topic}  # noqa: E731
        eventually(lambda: sum(entities().values()) == 1)
        watcher.close()
    assert len(entities()) == 202 and entities()["homeassistant/light/other/config"]

    found = json.loads(result.stdout)
    figures = by_name(found)
    assert (
        result.exit_code == 0 and found["skipped"] == [] and (found["chip"], found["mhz"]) == ("esp32", 240)
    )
    assert {each["row"] for each in found["targets"]} == wanted and len(figures) == 17
    assert all(each["value"] > 0 for each in found["targets"])
    assert set(figures["Longest gap: effect change, 200 scenes"]["cases"]) == {"comet", "fire"}
    assert "by MQTT" in figures["Longest gap: command, 200 scenes"]["cases"]
    for way in ("HTTP", "WebSocket", "MQTT", "the WLED API"):
        light = figures["Command to light, by " + way]["cases"]
        assert light["worst"] >= light["worst, from when the loop noticed"] > 0
    assert "correct horse" not in result.output


def test_the_polls_are_every_get_that_the_board_has():
    named = {"/api/scenes/Party": "/api/scenes/{name}", "/api/playlists/bench": "/api/playlists/{name}"}
    polled = {named.get(path, path) for path in gaps.POLLS if path.startswith("/api/")}
    assert polled | {"/api/ws"} == {path for method, path, _ in ROUTES if method == "GET"}


def test_a_slow_effect_shows_and_a_still_one_has_no_rate(board):
    figures = by_name(measure(board, "1x1024", effects=("sluggish", "solid")))
    heaviest = figures["1 × 1,024 RGB: the heaviest effect"]
    assert list(heaviest["cases"]) == ["sluggish"]
    assert 0 < heaviest["value"] <= 1000 / 80 and not heaviest["met"]


def test_what_cannot_be_measured_is_skipped_with_the_reason(board, tungsten_cli, monkeypatch):
    board.settings["psram"] = False
    board.own["main.py"] = MAIN_OF_A_SMALL_BOARD
    board.put(board.own)
    monkeypatch.setattr("tungsten.machine_code.qemu.available", lambda cpu: False)
    only = [f"--only={row}" for row in ("saving", "1x1024", "4x256", "frames")]
    result = tungsten_cli("bench", "--board", board.port, "--board-url", board.url, *only)
    text = " ".join(result.stdout.split())
    assert result.exit_code == 0 and text.count("Skipped.") == 4
    for reason in ("give --board-mqtt", "not enough memory", "give --board-pins", "needs qemu-user"):
        assert reason in text


def test_the_strip_is_dim_and_ctrl_c_gives_the_board_back_even_if_it_is_pressed_twice(board, monkeypatch):
    seen = {}

    def interrupt(probed, effects):
        seen.update(probed.client.get("/api/status"), main=board.files()["main.py"])
        make_files = borrowing._make_files
        monkeypatch.setattr(
            borrowing, "_make_files", lambda *args: (signal.raise_signal(signal.SIGINT), make_files(*args))
        )
        raise KeyboardInterrupt

    monkeypatch.setattr(rates, "under_commands", interrupt)
    with pytest.raises(KeyboardInterrupt):
        measure(board, "busy")
    assert seen["limited"] and seen["milliamps"] <= seen["max_milliamps"] <= 300 + borrowing.MILLIAMPS
    # Had this process been killed, the probe would not have come back.
    assert seen["main"] == board.own["main.py"]


def test_a_row_that_fails_is_reported_and_the_next_is_measured(board, monkeypatch):
    def restart(probed: Probed, effects):
        probed.client.post("/api/restart")
        while True:
            probed.read(0.1)

    monkeypatch.setattr(rates, "under_commands", restart)
    found = measure(board, "busy", "1x1024")
    assert [(each["row"], each["reason"]) for each in found["failed"]] == [
        ("busy", "the board crashed or restarted")
    ]
    assert {each["row"] for each in found["targets"]} == {"1x1024"}


def test_a_pin_that_the_chip_lacks_is_refused(board):
    with pytest.raises(UserError, match="^--board-pins: .*77"):
        measure(board, "4x256", more_pins=(5, 18, 77))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--only", "gaps"], "need --board PORT"),
        (["--board", "x", "--only", "all"], "'all' is not one of"),
        (["--board", "x", "--board-pins", "5;18"], "give pin numbers"),
        (["--board", "x", "--board-mqtt", "host:http"], "give a host"),
        (["--board", "x", "--mqtt", "127.0.0.1"], "--mqtt needs --board-mqtt"),
    ],
)
def test_bad_options(tungsten_cli, arguments, complaint):
    result = tungsten_cli("bench", *arguments)
    assert result.exit_code and complaint in result.output
