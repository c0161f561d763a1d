"""Our state as WLED's `state` and `info`: one segment, which is all the outputs."""

import gc

import machine
from micropython import const

from firmware import VERSION
from firmware.chip.wire import keep_up
from firmware.color import notation, swatch
from firmware.control.director import DEFAULT_TRANSITION_MS
from firmware.net.wled.controls import intensity_slider, speed_slider, to_cct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.facade import Facade

# Home Assistant sends this colour with a temperature, and shows a temperature only beside it.
WHITE = (0, 0, 0, 255)

_BLACK = (0, 0, 0, 0)
_CAPABILITIES = const(7)  # RGB, white and a temperature
_KELVIN_BESIDE_A_COLOR = const(2700)
_UNUSED_SLIDER = const(128)


def state_and_info(facade: Facade) -> dict[str, Any]:
    return {"state": state(facade), "info": info(facade)}


def state(facade: Facade) -> dict[str, Any]:
    director, controls = facade.device.director, facade.controls
    now = director.snapshot()
    on = now["on"] and now["brightness"] > 0
    master, segment = controls.levels(now["brightness"])
    tenths = controls.transition_tenths
    sleep_minutes = (director.sleep_ms + 59_999) // 60_000
    return {
        "on": on,
        "bri": master,
        "transition": DEFAULT_TRANSITION_MS // 100 if tenths is None else tenths,
        "ps": facade.presets.number("scene", now["scene"]),
        "pl": facade.presets.number("playlist", now["playlist"]),
        "nl": {
            "on": sleep_minutes > 0,
            "dur": sleep_minutes or controls.night_minutes,
            "mode": 1,
            "tbri": 0,
            "rem": -1,
        },
        "udpn": {"send": False, "recv": False, "sgrp": 0, "rgrp": 0},
        "lor": 0,
        "mainseg": 0,
        "seg": [_segment(facade, now, on, segment)],
    }


def _segment(facade: Facade, now: dict[str, Any], on: bool, brightness: int) -> dict[str, Any]:
    director, controls = facade.device.director, facade.controls
    count = sum(output.count for output in director.engine.outputs)
    color, kelvin = _color_and_kelvin(now["color"])
    # The snapshot would name the effect's own palette, which is number 0.
    palette = (director.interlude or director.lasting)["look"].get("palette")
    intensity = _UNUSED_SLIDER
    if slider := intensity_slider(now["effect"]):
        intensity = slider.place(now.get(slider.key, slider.middle), controls.intensity)
    return {
        "id": 0,
        "start": 0,
        "stop": count,
        "len": count,
        "on": on,
        "bri": brightness,
        "col": (color, _BLACK, _BLACK),
        "cct": to_cct(kelvin),
        "fx": facade.effect_number(now["effect"]),
        "pal": facade.palettes.number(palette) if isinstance(palette, str) else 0,
        "sx": speed_slider().place(now["speed"], controls.speed),
        "ix": intensity,
        "sel": True,
        "rev": False,
        "lc": _CAPABILITIES,
    }


def _color_and_kelvin(color: Any) -> tuple[tuple[float, ...], int]:
    target = notation.target(color)
    if len(target) == 1:
        return WHITE, int(target[0])
    if len(target) == 2:
        target = swatch.rgb(target)
    return target if len(target) == 4 else target + (0,), _KELVIN_BESIDE_A_COLOR


def info(facade: Facade) -> dict[str, Any]:
    keep_up()
    device = facade.device
    engine, station = device.director.engine, device.station
    rssi: Any = station.status("rssi") if station.isconnected() else 0  # an int, which the stubs call a list
    free_heap = gc.mem_free()  # which goes through the whole heap
    keep_up()
    return {
        # These three name the API, and LedFx checks them.
        "ver": "0.14.0",
        "vid": 2310130,
        "brand": "WLED",
        # With these two our own, no client installs WLED here.
        "product": "Tungsten " + VERSION,
        "arch": "tungsten",
        "name": device.config["name"],
        "mac": machine.unique_id().hex(),
        "ip": station.ifconfig()[0],
        "uptime": device.uptime,
        "freeheap": free_heap,
        "live": engine.streaming,
        "ws": 0,
        "udpport": 0,
        "fxcount": facade.effects.count,
        "palcount": facade.palettes.count,
        # Clients fetch the presets again when this changes.
        "fs": {"pmt": device.library_version + 1},
        "wifi": {"rssi": rssi, "signal": min(max(2 * (rssi + 100), 0), 100)},
        "leds": {
            "count": sum(output.count for output in engine.outputs),
            "rgbw": any(output.channels == 4 for output in engine.outputs),
            "pwr": int(sum(output.milliamps() for output in engine.outputs)),
            "maxpwr": int(device.config["max_milliamps"]),
            "fps": int(device.pacer.fps),
            "cct": True,
            "maxseg": 1,
            "lc": _CAPABILITIES,
            "seglc": (_CAPABILITIES,),
        },
    }
