"""`tungsten sim` as a user runs it, and the commands that talk to it."""

import contextlib
import json
import os
import re
import subprocess
import sys

import pytest
from rich.console import Console

from support.waiting import eventually
from tungsten.client import Client
from tungsten.virtual.strip_view import StripView

EFFECT = (
    "from firmware.draw import color\nPARAMS = {'ink': color(%s)}\n\ndef draw(canvas):\n    canvas.fill(%s)\n"
)


@contextlib.contextmanager
def sim(folder, *arguments, **environment):
    log = folder / "sim.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "tungsten", "sim", "--port", "0", *arguments]
        process = subprocess.Popen(
            command, cwd=folder, stdout=output, stderr=output, env=os.environ | environment
        )
    try:
        eventually(lambda: "Open" in log.read_text() or process.poll() is not None, 90)
        yield re.search(r"http://\S+", log.read_text().partition("Open")[2])[0], log
    finally:
        process.terminate()
        assert process.wait() == 0, log.read_text()
    assert "Traceback" not in log.read_text() and "fault" not in log.read_text()


def frame(client):
    return client.get("/api/frame")["outputs"][0][:8]


def test_it_plays_on_micropython_and_reloads_an_effect_as_it_is_saved(tmp_path, micropython_tree):
    (tmp_path / "effects").mkdir()
    effect = tmp_path / "effects" / "mine.py"
    effect.write_text("this is not Python")
    with sim(tmp_path) as (link, log):
        client = Client(link, None)
        assert "Running on MicroPython" in log.read_text()
        for level in (1, 2):
            effect.write_text(EFFECT % ([0, 0, 0, level], "canvas.params['ink']"))
            eventually(lambda level=level: frame(client) == f"0000000{level}")
        assert "mine" in [entry["name"] for entry in client.get("/api/effects")]
        effect.write_text(EFFECT % ("'red'", "1 +"))
        eventually(lambda: re.search(r"SyntaxError.*mine.py, line 5", log.read_text()))
        assert frame(client) == "00000002" and client.get("/api/state")["effect"] == "mine"
        effect.write_text(EFFECT % ("'red'", "missing"))
        eventually(lambda: re.search(r"NameError.*mine.py, line 5", log.read_text()))


def test_it_falls_back_to_cpython_and_says_so(tmp_path, tungsten_cli):
    with sim(tmp_path, "--token", "chosen-token", "--data", "flash", TUNGSTEN_MICROPYTHON="none") as (
        link,
        log,
    ):
        assert "runs on CPython" in log.read_text() and link.endswith("/#token=chosen-token")

        def run(*arguments):
            return tungsten_cli(*arguments, "--host", link, "--token", "chosen-token")

        assert json.loads(run("set", "color=[5,0,0,0]", "transition_ms=0", "--save", "Küche 🌙").output)[
            "color"
        ] == [5, 0, 0, 0]
        eventually(lambda: frame(Client(link, "chosen-token")) == "00050000")
        assert run("play", "Küche 🌙").exit_code == 0
        assert "* scene    Küche 🌙" in run("list").output
        assert "Küche 🌙, brightness 255" in run("status").output
        assert "did you mean Candle?" in run("play", "Candel").output
        assert "token is missing or wrong" in tungsten_cli("status", "--host", link.partition("#")[0]).output
    assert "does not answer" in tungsten_cli("status", "--host", link).output
    assert json.loads((tmp_path / "flash" / "secrets.json").read_text())["token"] == "chosen-token"


@pytest.mark.parametrize(("color", "shown"), [("red", "255;0;0"), ("black", "0;0;0")])
def test_the_terminal_shows_each_pixel_in_its_colour(simulator, color, shown):
    board = simulator()
    board.client.post("/api/state", {"color": color, "transition_ms": 0})
    board.order("hurry", 100)
    console = Console(force_terminal=True, color_system="truecolor", width=100, no_color=False)
    with console.capture() as capture:
        console.print(StripView(board))
    assert capture.get().count(f"38;2;{shown}m█") == 60
