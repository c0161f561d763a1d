import json
import re
import subprocess

import pytest
from PIL import Image

from support.tools import require


def write_config(folder, *outputs):
    (folder / "config.json").write_text(json.dumps({"max_milliamps": 9000, "outputs": outputs}))


@pytest.mark.parametrize("driver", ["rmt", "bitstream"])
@pytest.mark.parametrize(
    ("part", "bit_ns"), [("SK6812MINIRGBW-WS", 1250), ("SK6805E", 1200), ("WS2812B", 1250)]
)
def test_sigrok_reads_the_waveform_back_to_the_same_bytes(tungsten_cli, tmp_path, driver, part, bit_ns):
    write_config(tmp_path, {"pin": 4, "part": part, "count": 6, "driver": driver, "bit_ns": bit_ns})
    for out in ("a.vcd", "a.hex"):
        assert (
            tungsten_cli("render", "--scene", "rainbow", "--frames", 3, "--fps", 200, "--out", out).exit_code
            == 0
        )
    decode = [
        require("sigrok-cli"),
        "-i",
        "a.vcd",
        "-I",
        "vcd:downsample=25",
        "-P",
        "rgb_led_ws281x:din=gpio4",
    ]
    lines = subprocess.run(
        [*decode, "-A", "rgb_led_ws281x=bit:reset"], capture_output=True, text=True, check=True
    ).stdout
    frames = [re.findall(r": ([01])$", frame, re.MULTILINE) for frame in lines.split("RESET")]
    decoded = [f"{int(''.join(bits), 2):0{len(bits) // 4}x}" for bits in frames if bits]
    assert decoded == (tmp_path / "a.hex").read_text().split()


def test_hex_has_a_line_a_frame_and_no_fade_in(tungsten_cli, tmp_path):
    write_config(
        tmp_path, {"pin": 4, "part": "SK6812RGBW-NW", "count": 2}, {"pin": 5, "part": "SK5812", "count": 1}
    )
    scene = '{"color": [1, 2, 3, 4], "transition_ms": 5000}'
    tungsten_cli("render", "--scene", scene, "--frames", 2, "--out", "a.hex")
    assert (tmp_path / "a.hex").read_text() == "0201030402010304 020103\n" * 2


def test_pictures_show_the_colour_and_last_as_long_as_the_scene(tungsten_cli):
    tungsten_cli("render", "--scene", '{"color": "red"}', "--out", "a.png")
    red, green, blue = Image.open("a.png").getpixel((5, 5))
    assert red == 255 and green + blue == 0
    tungsten_cli("render", "--scene", "comet", "--frames", 60, "--fps", 60, "--out", "a.gif")
    with Image.open("a.gif") as gif:
        durations = [gif.seek(index) or gif.info["duration"] for index in range(gif.n_frames)]
    assert len(durations) > 20 and sum(durations) == pytest.approx(1000, abs=20)


def test_a_scene_from_the_project_folder_is_found_by_name(tungsten_cli, tmp_path):
    (tmp_path / "scenes").mkdir()
    (tmp_path / "scenes" / "Küche.json").write_text('{"Colour": [0, 0, 0, "9"]}', encoding="utf-16")
    tungsten_cli("render", "--scene", "küche", "--frames", 1, "--out", "a.hex")
    assert (tmp_path / "a.hex").read_text() == "00000009" * 60 + "\n"


@pytest.mark.parametrize(
    ("scene", "out", "words"),
    [
        ("rainbo", "a.hex", "did you mean"),
        ("{", "a.hex", "--scene: line 1"),
        ("solid", "a.jpg", "--out: a.jpg"),
        ("[]", "a.hex", "object"),
    ],
)
def test_bad_input_is_one_sentence(tungsten_cli, tmp_path, scene, out, words):
    result = tungsten_cli("render", "--scene", scene, "--out", out)
    assert result.exit_code == 1 and words in result.output and not (tmp_path / out).exists()
