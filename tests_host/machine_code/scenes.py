"""Plays the real engine: every effect there is, then the ends of what a config and a scene may ask."""

from firmware.config.board import Board
from firmware.engine import catalog
from tungsten.virtual.rig import Rig

RGBW = {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A"}
RGB = {"pin": 5, "part": "WS2812B"}
FULL_WHITE = [255, 255, 255, 255]
STEEP = [[0, 0, 0, 0], FULL_WHITE]
DAY_MS = 86_400_000


def every_effect():
    rig = Rig({"max_milliamps": 200, "outputs": [RGBW | {"count": 23, "driver": "bitstream"}]})
    for name in catalog.names():
        declared = getattr(catalog.module(name), "PARAMS", {})
        numbers = {key: param for key, param in declared.items() if param["type"] == "number"}
        for end in ("default", "min", "max"):
            rig.play({"effect": name} | {key: param[end] for key, param in numbers.items()})
            for ms in (0, 777, 5 * DAY_MS):
                rig.step(ms)


def extreme_outputs():
    for count in (1, 5):
        for dither in (True, False):
            for milliamps in (20, 1_000_000):
                outputs = [
                    RGBW | {"count": count, "driver": "rmt", "reverse": dither, "order": "WBRG"},
                    RGB | {"count": count, "reverse": not dither},
                ]
                config = {"max_milliamps": milliamps, "dither": dither, "fps": 240, "outputs": outputs}
                # From RAM, `rmt` encodes a list.
                _brightest(Rig(config, board=Board("esp32", False, False)))
    # The longest strip, drawing nearly the most current that a config may.
    longest = [RGBW | {"count": 4096, "part": "SK6812RGBW-WS", "driver": "bitstream"}]
    _brightest(Rig({"max_milliamps": 100_000, "outputs": longest}), brightnesses=(255,))


def _brightest(rig, brightnesses=(255, 254, 100, 1, 0)):
    for brightness in brightnesses:
        rig.play({"effect": "solid", "color": FULL_WHITE, "brightness": brightness})
        rig.step(5)
        rig.command({"effect": "rainbow", "palette": STEEP, "transition_ms": 1000})
        rig.step(1)
        rig.step(998)
    for output in rig.engine.outputs:
        output.milliamps()


def zones_and_layers():
    zones = {"one": {"count": 1}, "even": {"start": 1, "count": 8}, "odd": {"start": 9, "count": 9}}
    zones = {name: zone | {"reverse": True} for name, zone in zones.items()}
    rig = Rig(
        {"max_milliamps": 5000, "zones": zones, "outputs": [RGBW | {"count": 20, "driver": "bitstream"}]}
    )
    looks = [{"effect": "solid", "color": color} for color in (FULL_WHITE, [0, 0, 0, 0], [1, 2, 3, 4])]
    looks += [{"effect": "rainbow"}, {"effect": "rainbow", "palette": STEEP}]
    for blend in ("add", "lighten", "alpha"):
        for under in looks:
            for over in looks:
                layered = under | {"layers": [over | {"blend": blend}]}
                rig.play({"effect": "solid", "zones": dict.fromkeys(zones, layered)})
                rig.step(1234)
