"""Runs the stream kernels for every kind of LED, on the ends of their range and on seeded colours."""

import array
import itertools
import random

from firmware.color import dies
from firmware.config.validate import parts_of, validate
from firmware.led import parts
from firmware.net.streams.stream_kernels import copy_rgbw, mix_rgb
from firmware.net.streams.stream_tables import tables

_chance = random.Random(7)
COLORS = [
    *itertools.product((0, 1, 128, 255), repeat=3),
    *[tuple(_chance.randbytes(3)) for _ in range(100)],
]


def mixers(primaries):
    """By name: every part, white dies from amber to blue, and dies of very unequal strength."""
    outputs = {name: {"part": name} for name in parts.names() if not name.startswith("SK6851")}
    rgbw = {"part": "SK6812MINIRGBW-WS"}
    outputs |= {f"{kelvin}K": rgbw | {"white_kelvin": kelvin} for kelvin in (1800, 2200, 10000)}
    outputs["amber"] = rgbw | {"calibration": {"w": {"x": 0.57, "y": 0.425}}}
    pale = {"r": {"x": 0.58, "y": 0.34}, "g": {"x": 0.31, "y": 0.53}, "b": {"x": 0.19, "y": 0.13}}
    outputs["pale"] = {"part": "WS2812B", "calibration": pale}
    nominal = parts.find(rgbw["part"], "part")["mcd"]
    for weak in ("rb", "gw", "rgb", "w"):
        mcd = {die: {"mcd": dies.middle(nominal[die]) / (9 if die in weak else 1)} for die in "rgbw"}
        outputs["weak " + weak] = rgbw | {"calibration": mcd}
    found = {}
    for name, output in outputs.items():
        config = validate({"outputs": [output | {"pin": 4, "count": 1, "primaries": primaries}]})
        found[name] = dies.mixer_for(parts_of(config)[0], config["outputs"][0])
    return found


def mix(mixer, colors):
    """R, G, B and W for each colour, as the kernel gives them."""
    linear, (numbers,) = tables([mixer])
    pixels = array.array("H", bytes(8 * len(colors)))
    mix_rgb(bytes(itertools.chain(*colors)), len(colors), pixels, linear, numbers)
    return [[pixels[4 * at + slot] for slot in (1, 0, 2, 3)] for at in range(len(colors))]


def play():
    for primaries in ("led", "srgb"):
        for mixer in mixers(primaries).values():
            mix(mixer, COLORS)
    copy_rgbw(bytes([0, 1, 128, 255, *[255] * 4, 4, 3, 2, 1]), 3, array.array("H", bytes(24)))
