"""Configs, good and bad, that CPython and MicroPython must treat alike."""

import json
import re
import unicodedata

RICH = {
    "version": 1,
    "name": "Küche 💡",
    "chip": "esp32s3",
    "max_milliamps": 2500,
    "fps": 50,
    "parts": {"Mine": {"like": "SK6812RGBW-WS", "milliamps": {"w": 18}, "white_kelvin": 2900}},
    "outputs": [
        {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 60, "reverse": True, "tint": -2.5},
        {
            "pin": 5,
            "part": "Mine",
            "count": 8,
            "white_kelvin": 2700,
            "calibration": {"r": {"x": 0.6875, "y": 0.3125}},
        },
        {"pin": 6, "part": "SK6851N", "count": 12, "series": {"volts": 24, "ac": True, "leds": 6}},
    ],
    "zones": {"Left": {"count": 20}, "right": {"start": 20, "reverse": True}},
    "button": {"pin": 0},
}

_TEXT = json.dumps(RICH, indent=2, ensure_ascii=False)

# RICH, as people save it.
SAVED = {
    "plain": _TEXT.encode(),
    "escaped": json.dumps(RICH).encode(),
    "bom": _TEXT.encode("utf-8-sig"),
    "crlf and tabs": _TEXT.replace("\n", "\r\n").replace("  ", "\t").encode(),
    "utf-16": _TEXT.encode("utf-16"),
    "utf-16 big-endian": ("\ufeff" + _TEXT).encode("utf-16-be"),
    "utf-16 with no mark": _TEXT.encode("utf-16-le"),
    "comments": ('// "My" light, {\n' + _TEXT + " // the end")
    .replace('"count": 60,', '"count": 60/* it\'s "2 m", ] */,')
    .replace('"reverse": true,', '"reverse": true, // http://far.end')
    .encode(),
    "trailing commas": re.sub(r"(\n *[]}])", r",\1", _TEXT).encode(),
    "decomposed": unicodedata.normalize("NFD", _TEXT).encode(),
    "typed loosely": _TEXT.replace('"count": 60', '"Count": "60"')
    .replace("2700", '"2700 k"')
    .replace('"outputs"', '"OUTPUTS"')
    .replace("SK6812MINIRGBW-WS", "sk6812minirgbw-ws-p6-a-000")
    .replace("K1-A", " k1-a")
    .replace("esp32s3", "ESP32-S3")
    .replace('"pin": 4', '"pin": "GPIO4"')
    .replace("true", '"Yes"')
    .replace("2500", "2.5e3")
    .encode(),
}


def _output(top=None, **keys):
    return {"outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 60} | keys]} | (top or {})


def _own(**keys):
    return _output({"parts": {"mine": keys}}, part="mine")


# Each with the field that its error names, and some of the words that follow.
WRONG = [
    ([], "", "expected a JSON object"),
    ({}, "outputs", "is missing"),
    ({"outputs": []}, "outputs", "1 to 8"),
    (_output({"version": 2}), "version", "update"),
    (_output({"chip": "esp8266"}), "chip", "not a supported chip"),
    (_output({"max_miliamps": 5}), "max_miliamps", "did you mean max_milliamps?"),
    (_output({"fps": 500}), "fps", "the nearest is 240"),
    (_output({"FPS": 5, "fps": 6}), "fps", "twice"),
    (_output({"name": "a\nb"}), "name", "control characters"),
    (_output({"name": "a\x9bb"}), "name", "control characters"),
    (_output({"zones": {"a\x7f": {}}}), "zones.a\x7f.name", "control characters"),
    (_output({"zones": [{"name": "\xe9", "count": 1}, {"name": "E\u0301"}]}), "zones[1]", "already a zone"),
    (_output(cuont=6), "outputs[0].cuont", "did you mean count?"),
    (_output(part="SK6812MINIRGBW-SW"), "outputs[0].part", "did you mean SK6812MINIRGBW-"),
    (_output(part="WS2821B"), "outputs[0].part", "did you mean WS2812B?"),
    (_output(bin="K9-A"), "outputs[0].bin", "K9-A is not a bin of SK6812MINIRGBW-WS (K1-A, K2-A, "),
    (_output(bin="L2"), "outputs[0].bin", "did you mean L2-A?"),
    (_output(bin="GA"), "outputs[0].bin", "of the GW white"),
    (_output(part="SK6812MINIRGBW", bin="NA"), "outputs[0].bin", "did you mean NA-A?"),
    (_output(part="WS2812B", bin="GA"), "outputs[0].bin", "has no bin"),
    (_output(part="WS2812B", white_kelvin=3000), "outputs[0].white_kelvin", "has no white die"),
    (_output(white_kelvin="900K"), "outputs[0].white_kelvin", "the nearest is 1500"),
    (_output(pin=6), "outputs[0].pin", "flash on the esp32; the nearest free pin is 5"),
    (_output(pin=34), "outputs[0].pin", "input only on the esp32; the nearest free pin is 33"),
    (_output({"chip": "esp32c3"}, pin=25), "outputs[0].pin", "the nearest free pin is 21"),
    (_output({"chip": "esp32s3"}, pin=19), "outputs[0].pin", "USB"),
    (_output({"button": {"pin": 4}}), "button.pin", "already in use"),
    (_output(count=0), "outputs[0].count", "the nearest is 1"),
    (_output(count=10**20), "outputs[0].count", "the nearest is 4096"),
    (_output(count=59.75), "outputs[0].count", "the nearest is 60"),
    (_output(count=True), "outputs[0].count", "must be a number"),
    (_output(count="nan"), "outputs[0].count", "must be a number"),
    (_output(count=None), "outputs[0].count", "is missing"),
    (_output(order="GRB"), "outputs[0].order", "the letters GRBW"),
    (_output(driver="rtm"), "outputs[0].driver", "did you mean rmt?"),
    (_output(reverse="maybe"), "outputs[0].reverse", "true or false"),
    (_output({"zones": {"a": {"start": 50, "count": 20}}}), "zones.a.count", "the nearest is 10"),
    (_output({"zones": {"a": {"output": 1}}}), "zones.a.output", "the nearest is 0"),
    (_output({"zones": [{"name": "a", "count": 9}, {"name": "b", "start": 8}]}), "zones[1]", "overlaps a"),
    (_output(calibration={"r": {"x": 0.17, "y": 0.72}}), "outputs[0].calibration.r", "green, not red"),
    (_output(calibration={"b": {"x": 0.13, "y": 0}}), "outputs[0].calibration.b.y", "0 is not from"),
    (_output(calibration={"w": {"x": 0.45, "y": 0.54}}), "outputs[0].calibration.w", "outside the triangle"),
    (_output(calibration={"w": {"x": 0.14, "y": 0.08}}), "outputs[0].calibration.w", "not a white"),
    (_output(calibration={"w": {"x": 0.44}}), "outputs[0].calibration.w.y", "is missing"),
    (_output(calibration={"w": {"mcd": 2.1}}), "outputs[0].calibration", "all in one unit"),
    (_output(part="SK5812", calibration={"w": {}}), "outputs[0].calibration.w", "not a known key"),
    (_output(series={"volts": 24, "leds": 5}), "outputs[0].series", "does not run in series"),
    (_output(part="SK6851N", series={"volts": 24, "leds": 6}), "outputs[0].series.leds", "clamp at 25.2 V"),
    (_output(part="SK6851N", max_milliamps=90), "outputs[0].max_milliamps", "constant current"),
    (_own(like="WS2821B"), "parts.mine.like", "did you mean WS2812B?"),
    (_own(nm={"r": 700}), "parts.mine.nm.r[0]", "the nearest is 635"),
    (_own(timing_ns={"t0h": [200, 300, 900]}), "parts.mine.timing_ns", "longer than the shortest t1h"),
    (_own(timing_ns={"t0l": [9000, 9100]}), "outputs[0].bit_ns", "no bit time meets"),
]

# Text that is not JSON, with the line that its error names.
BROKEN = [
    (b"", 1),
    (b'{\n"a": 1,\n,}', 3),
    (b"[\n,]", 2),
    (b'{\r\n"a": 1\r\n"b": 2}', 3),
    (b'{"a":\n[1 2]}', 2),
    (b'{\n"a": [1,\n2', 3),
    (b"{\n'a': 1}", 2),
    ("{\n“a”: 1}".encode(), 2),
    (b'{\n"a": True}', 2),
    (b'{\n"a": NaN}', 2),
    (b'{\n"a": 1-2}', 2),
    (b'{\n"a": "two\nlines"}', 2),
    (b'{\n"a": "C:\\users"}', 2),
    (b'{\n"a": "\\u+123"}', 2),
    (b'{\n"a": "\\u1_23"}', 2),
    (b'{\n"a": "\\ud83d"}', 2),
    (b'{\n"a": "\\ud83d\\u0041"}', 2),
    (b'{\n"a": "K\xfcche"}', 2),
    (b'{"a": 1,\n"a": 2}', 2),
    (b'{\n/ note\n"a": 1}', 2),
    (b'{\n/* note\n"a": 1}', 2),
    (b'/* one\ntwo */ {// three\n"a" 1}', 3),
    (b"{}\n{}", 2),
    (b"[" * 5000, 1),
    ('{\n\n"a" 1}'.encode("utf-16"), 3),
]
