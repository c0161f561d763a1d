"""Our state as WLED's `state` and `info`: one segment, which is all the outputs.

The documents are templates, because each short key of a dict would stay in RAM for good.
"""

import gc
import json

import machine

from firmware import VERSION
from firmware.color import notation
from firmware.control.director import DEFAULT_TRANSITION_MS
from firmware.engine import catalog
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

_STATE = (
    '{"on":%s,"bri":%d,"transition":%d,"ps":%d,"pl":%d,"nl":{"on":%s,"dur":%d,"mode":1,"tbri":0,"rem":-1},'
    '"udpn":{"send":false,"recv":false,"sgrp":0,"rgrp":0},"lor":0,"mainseg":0,'
    '"seg":[{"id":0,"start":0,"stop":%d,"len":%d,"on":%s,"bri":%d,"col":[%s,[0,0,0,0],[0,0,0,0]],"cct":%d,'
    '"fx":%d,"pal":%d,"sx":%d,"ix":%d,"sel":true,"rev":false,"lc":7}]}'
)
# `ver`, `vid` and `brand` name the API, and LedFx checks them. With our own `arch` and `product`,
# no client installs WLED here.
_INFO = (
    '{"ver":"0.14.0","vid":2310130,"brand":"WLED","product":"Tungsten %s","arch":"tungsten","name":%s,'
    '"mac":"%s","ip":"%s","uptime":%d,"freeheap":%d,"live":%s,"ws":0,"udpport":0,"fxcount":%d,"palcount":%d,'
    '"fs":{"pmt":%d},"wifi":{"rssi":%d,"signal":%d},'
    '"leds":{"count":%d,"rgbw":%s,"pwr":%d,"maxpwr":%d,"fps":%d,"cct":true,"maxseg":1,"lc":7,"seglc":[7]}}'
)


def effects(memo: dict[str, Any], wanted: str = "solid") -> Any:
    """Clients take effect 0 for a steady colour. Listing the flash is slow, so the names are kept."""
    if wanted not in memo.get("fx", "").split("/"):
        memo["fx"] = "/".join(["solid"] + [name for name in catalog.names() if name != "solid"])
    return memo["fx"].split("/")


def palettes(memo: dict[str, Any]) -> Any:
    if "pal" not in memo:
        memo["pal"] = "default/" + "/".join(files.borrow("firmware.color.palettes").names())
    return memo["pal"].split("/")


def sliders(effect: str) -> list[tuple[str, str, int, int, int]]:
    """For speed and intensity: WLED's key, ours, and our values at the slider's start, middle and end.

    Intensity is the effect's first number, with its default in the middle.
    """
    found = [("sx", "speed", 0, 100, 400)]
    params = getattr(catalog.module(effect), "PARAMS", {})
    for key in sorted(params):
        if params[key]["type"] == "number":
            return found + [("ix", key, params[key]["min"], params[key]["default"], params[key]["max"])]
    return found


def slide(place: int, low: int, middle: int, high: int) -> int:
    if place < 128:
        return low + (middle - low) * place // 128
    return middle + (high - middle) * (place - 128) // 127


def levels(brightness: int, memo: dict[str, Any]) -> tuple[int, int]:
    """The master's brightness and the segment's, whose product is ours."""
    master, segment, product = memo.get("bri", (0, 0, -1))
    return (master, segment) if product == brightness else (brightness or 255, 255)


def _place(value: int, place: int, *scale: int) -> int:
    """Where a slider stands for `value`: where it was put, if that still gives the value."""
    if slide(place, *scale) != value:
        place = 0
        for bit in range(7, -1, -1):
            if slide(place | 1 << bit, *scale) <= value:
                place |= 1 << bit
    return place


def state(device: Device, memo: dict[str, Any]) -> str:
    director = device.director
    now = director.snapshot()
    color = list(notation.target(now["color"]))
    kelvin = 2700
    if len(color) == 1:
        # Home Assistant shows a temperature only beside this colour.
        kelvin, color = int(color[0]), [0, 0, 0, 255]
    elif len(color) == 2:
        color = list(files.borrow("firmware.color.swatch").rgb(color))
    places = [
        _place(now.get(ours, middle), memo.get(theirs, 128), low, middle, high)
        for theirs, ours, low, middle, high in sliders(now["effect"])
    ]
    presets = [
        files.borrow("firmware.net.wled.presets").number(kind, now[kind]) if now[kind] else -1
        for kind in ("scene", "playlist")
    ]
    palette = (director.interlude or director.lasting)["look"].get("palette")
    master, segment = levels(now["brightness"], memo)
    on = json.dumps(now["on"] and now["brightness"] > 0)
    count = sum(output.count for output in director.engine.outputs)
    return _STATE % (
        on,
        master,
        memo.get("transition", DEFAULT_TRANSITION_MS // 100),
        presets[0],
        presets[1],
        json.dumps(director.sleep_ms > 0),
        -(-director.sleep_ms // 60_000) or memo.get("dur", 60),
        count,
        count,
        on,
        segment,
        json.dumps((color + [0])[:4]),
        min(max((kelvin - 2000) * 255 // 4535, 0), 255),
        effects(memo, now["effect"]).index(now["effect"]),
        palettes(memo).index(palette) if isinstance(palette, str) else 0,
        places[0],
        (places + [128])[1],
    )


def info(device: Device, memo: dict[str, Any]) -> str:
    engine = device.director.engine
    station = device.station
    rssi = station.status("rssi") if station.isconnected() else 0
    return _INFO % (
        VERSION,
        json.dumps(device.config["name"]),
        machine.unique_id().hex(),
        station.ifconfig()[0],
        device.uptime,
        gc.mem_free(),
        json.dumps(engine.streaming),
        len(effects(memo)),
        len(palettes(memo)),
        device.library_version + 1,
        rssi,
        min(max(2 * (rssi + 100), 0), 100),
        sum(output.count for output in engine.outputs),
        json.dumps(any(output.channels == 4 for output in engine.outputs)),
        int(sum(output.milliamps() for output in engine.outputs)),
        device.config["max_milliamps"],
        device.pacer.fps,
    )


def both(device: Device, memo: dict[str, Any]) -> str:
    return '{"state":%s,"info":%s}' % (state(device, memo), info(device, memo))
