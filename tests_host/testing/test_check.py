"""The kit must catch each kind of faulty effect, and say where the fault is."""

import textwrap

import pytest

from support.tools import missing
from tungsten.testing.check import CHECKS, Unsound, check
from tungsten.virtual import interpreter

HEAD = '"""A faulty effect."""\nfrom firmware.draw import ONE, PIXEL, color, number\n'


@pytest.fixture
def problems(effects_folder):
    """What the named checks, or all of them, find in a `draw`. With no `above`, its body starts on line 5."""

    def find(body, *only, above=""):
        if "allocation" in (only or CHECKS) and not interpreter.find():
            missing("there is no MicroPython that can run viper code")
        source = f"{HEAD}{above}\ndef draw(canvas):\n{textwrap.indent(body, '    ')}\n"
        (effects_folder / "faulty.py").write_text(source, encoding="utf-8")
        try:
            check("faulty", effects_folder, skip=set(CHECKS) - set(only or CHECKS))
        except Unsound as error:
            return {title: " ".join(found) for title, found in error.problems.items()}
        return {}

    return find


def test_an_effect_that_overruns_its_zone(problems):
    found = problems("for index in range(canvas.count + 1):\n    canvas.pixel(index, canvas.color)")
    assert "pixel 1 is outside the zone, which has 1 (faulty.py, line 6)" in found["sizes"]
    assert "outside the zone" in found["zone"]


def test_an_effect_that_allocates(problems):
    found = problems("levels = [ONE, canvas.phase(1000)]\ncanvas.fill(canvas.color, levels[1])")
    assert list(found) == ["allocation"]
    assert "bytes" in found["allocation"] and "(faulty.py, line 5)" in found["allocation"]


@pytest.mark.parametrize(
    "count",
    ["global frames\nframes += 1", "canvas.phase(1000)\nframes = canvas.memo = (canvas.memo or 0) + 1"],
    ids=["in a global", "in the memo"],
)
def test_an_effect_that_counts_frames(problems, count):
    found = problems(count + "\ncanvas.glow(canvas.color, frames * 16 % canvas.length)", above="frames = 0")
    assert list(found) == ["frame_rate"]
    assert "different at 20 and at 100 frames/s" in found["frame_rate"]


def test_an_overrun_that_only_a_parameters_limit_reveals(problems):
    body = 'canvas.pixel(canvas.count * canvas.params["place"] // 100, canvas.color)'
    found = problems(body, "sizes", "arithmetic", above='PARAMS = {"place": number(50, 0, 100)}')
    assert list(found) == ["arithmetic"]
    assert "outside the zone" in found["arithmetic"] and "{'place': 100}" in found["arithmetic"]


def test_an_allocation_that_is_rare_and_late(problems):
    body = "if canvas.seconds > 86400 and canvas.phase(3000) < 600:\n    canvas.memo = [1]"
    assert "after 30 days" in problems("canvas.phase(9)\n" + body, "allocation")["allocation"]


@pytest.mark.parametrize(
    ("level", "words"),
    [
        ("int(canvas.phase(1000) * 0.5)", "the float 0.5"),
        ("int(canvas.phase(1000) / 2)", "the float"),
        ("canvas.phase(1000) * canvas.length // canvas.length", "on 1024 pixel(s)"),
        ("canvas.seconds * 1000 % ONE", "after 30 days"),
        ("canvas.phase(1000) & 0xFFFFFFFF", "4,294,967,295"),
        ("canvas.phase(3_600_000)", "beyond ±2**30"),
    ],
)
def test_numbers_that_allocate_only_on_the_chip(problems, level, words):
    found = problems(f"canvas.fill(canvas.color, {level})", "arithmetic")["arithmetic"]
    assert words in found and "(faulty.py, line 5)" in found


def test_setup_may_allocate_and_use_floats(problems):
    setup = (
        "import math\ndef setup(canvas):\n    canvas.memo = [int(math.sqrt(n / 8) * ONE) for n in range(8)]"
    )
    assert problems("canvas.fill(canvas.color, canvas.memo[canvas.phase(800) * 8 // ONE])", above=setup) == {}


def test_an_effect_may_bring_a_kernel_of_its_own(problems):
    kernel = """
import micropython
@micropython.viper
def _speckle(pixels: ptr16, count: int, phase: int):
    for at in range(count):
        pixels[at * 4] = ((at + 1) * 0x2C1B3C6D >> 8) + phase & 0x3FFF
"""
    assert problems("_speckle(canvas.pixels, canvas.count, canvas.phase(900))", above=kernel) == {}


@pytest.mark.parametrize(
    "body",
    [
        "canvas.pixel(canvas.phase(1500) * canvas.count // ONE, canvas.color)",
        "canvas.pixel(-canvas.phase(20000) % ONE * canvas.count // ONE, canvas.color)",
        "canvas.bar(canvas.color, 0, canvas.at(canvas.phase(4000)) // PIXEL * PIXEL)",
    ],
    ids=["a fast dot", "a slow dot going back", "an edge"],
)
def test_motion_that_hops(problems, body):
    assert "hops a whole pixel" in problems(body, "smoothness")["smoothness"]


def test_an_effect_that_is_dark_on_a_short_strip(problems):
    found = problems("canvas.bar(canvas.color, 0, canvas.count // 3 * PIXEL)", "sizes")["sizes"]
    assert "dark on 1 pixel" in found and "dark on 2 pixel" in found and "60" not in found


def test_an_effect_that_is_dark_without_a_white_die(problems):
    found = problems("canvas.fill(canvas.color)", "sizes", above="COLOR = [0, 0, 0, 255]")["sizes"]
    assert "WS2812B" in found and "RGBW" not in found


def test_an_effect_that_runs_out_of_time(problems):
    body = "canvas.glow(canvas.color, canvas.seconds * PIXEL + canvas.phase(1000) // 64)"
    assert "no longer changes" in problems(body, "uptime")["uptime"]


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ('PARAMS = {"speed": number(1, 0, 9)}', "speed needs another name"),
        ('PARAMS = {"fade_ms": number(1, 0, 9)}', "fade_ms needs another name"),
        ('PARAMS = {"Size": number(1, 0, 9)}', "small letters"),
        ('PARAMS = {"size": number(10, 0, 9)}', "outside its range"),
        ('PARAMS = {"size": number(0.5, 0, 9)}', "whole numbers"),
        ('PARAMS = {"size": 5}', "must be declared with"),
        ('PARAMS = ["size"]', "PARAMS must be a dict"),
        ('PARAMS = {"accent": color("bleu")}', "PARAMS.accent"),
        ('PALETTE = "rainbo"', "PALETTE"),
        ("import random", "imports random (line 3)"),
        ("match ONE:\n    case 1: pass", "does not compile for MicroPython"),
        ("1 // 0", "does not load: ZeroDivisionError"),
    ],
)
def test_a_bad_declaration(problems, above, words):
    assert words in problems("canvas.fill(canvas.color)", "declarations", above=above)["declarations"]


def test_skipping_a_check_that_does_not_exist_is_an_error():
    with pytest.raises(ValueError, match="skip: smooth is not a check"):
        check("solid", skip=["smooth"])


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_without_micropython_the_check_does_not_pass(check_effect, monkeypatch, ci, outcome):
    monkeypatch.setattr(interpreter, "find", lambda: None)
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome, match="needs a MicroPython"):
        check_effect("solid", skip=set(CHECKS) - {"allocation"})
