import json
import textwrap
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("qemu")


def write(path, source):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(textwrap.dedent(source))


def config(count, **extra):
    output = {"pin": 4, "part": "SK6805E", "count": count, "driver": "bitstream"}
    write("config.json", json.dumps({"max_milliamps": 2000, "outputs": [output], **extra}))


def cost(tungsten_cli, *args):
    result = tungsten_cli("cost", *args, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_says_what_is_counted_and_what_is_estimated(tungsten_cli):
    text = " ".join(tungsten_cli("cost", "Rainbow").output.split())
    for words in (
        "on 60 pixels",
        "on Xtensa and",
        "on RV32",
        "only be estimated",
        "1.5 cycles",
        "refilling the RMT",
        "wire allows",
    ):
        assert words in text


def test_the_prediction_is_for_the_users_strip_and_chip(tungsten_cli):
    config(1024, chip="esp32c3")
    found = cost(tungsten_cli, "rainbow")
    assert (found["pixels"], found["mhz"]) == (1024, 160)
    assert found["wire_fps"] == pytest.approx(1e6 / (1024 * 24 * 1.25 + 300), abs=0.01)
    assert found["cpu_ms"] == pytest.approx(found["rv32"]["frame"] * 1.5 / 160_000, abs=0.01)
    assert found["fps"] < found["wire_fps"]


def test_a_scene_sets_the_parameters(tungsten_cli):
    short, long = (cost(tungsten_cli, json.dumps({"effect": "comet", "tail": tail})) for tail in (5, 90))
    assert long["xtensa"]["counted"]["effect"] > 2 * short["xtensa"]["counted"]["effect"]


def test_a_python_loop_over_the_pixels_shows_as_bytecode(tungsten_cli):
    source = """
        def draw(canvas):
            print("not part of the JSON")
            for index in range(canvas.count):
                canvas.pixel(index, canvas.color, canvas.phase(1000))
    """
    write("effects/slow.py", source)
    config(30)
    slow, solid = cost(tungsten_cli, "slow"), cost(tungsten_cli, "solid")
    assert slow["xtensa"]["estimated"]["effect"] > 30 * solid["xtensa"]["estimated"]["effect"]
    assert slow["fps"] < solid["fps"]


OWN_KERNEL = """
    import micropython

    @micropython.viper
    def glow(pixels: ptr16, count: int, level: int):
        for at in range(count):
            pixels[at * 4] = {}

    def draw(canvas):
        glow(canvas.pixels, canvas.count, 60000)
"""


def test_a_users_own_kernel_is_counted(tungsten_cli):
    write("elsewhere/mine.py", OWN_KERNEL.format("level >> 2"))
    assert 10 * 60 < cost(tungsten_cli, "elsewhere/mine.py")["rv32"]["counted"]["effect"] < 60 * 60


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (OWN_KERNEL.format("level * level >> 18"), "on xtensa, mine.glow(<block 0>, 60, 60000) left"),
        ("def draw(canvas):\n    1 // 0\n", "ZeroDivisionError"),
        ("def draw(canvas:\n", "mine does not load"),
    ],
)
def test_a_faulty_effect_gets_its_fault_and_no_figures(tungsten_cli, source, words):
    write("effects/mine.py", source)
    result = tungsten_cli("cost", "mine")
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


@pytest.mark.parametrize(
    ("effect", "words"), [("rainbw", "rainbow"), ("absent.py", "No such file"), ('{"effect":', "the scene")]
)
def test_a_wrong_name_gets_a_sentence(tungsten_cli, effect, words):
    result = tungsten_cli("cost", effect)
    assert result.exit_code == 1
    assert words in result.stderr


def test_without_qemu_it_says_what_to_install(tungsten_cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = tungsten_cli("cost", "solid")
    assert result.exit_code == 1
    assert "qemu-user" in result.stderr
