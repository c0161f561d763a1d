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

    from firmware.control.director import Director
    from firmware.net.wled.facade import Facade

# Home Assistant sends this colour with a temperature, and shows a temperature only beside it.
WHITE = (255, 255, 255, 0)
# The `cct` beside any other colour: about sRGB's white, in a step that holds no common temperature.
NO_CCT = const(254)
UNUSED_SLIDER = const(128)
NIGHT_LIGHT = "night light"  # as the purpose of a plan

_BLACK = (0, 0, 0, 0)
# RGB and a temperature. Told of a white die too, Home Assistant would do the mixer's work, and less well.
_CAPABILITIES = const(5)


def state_and_info(facade: Facade) -> dict[str, Any]:
    return {"state": state(facade), "info": info(facade)}


def state(facade: Facade) -> dict[str, Any]:
    director, controls = facade.device.director, facade.controls
    now = director.snapshot()
    master, segment = controls.levels(now["brightness"])
    tenths = controls.transition_tenths
    sleep_minutes = (director.sleep_ms + 59_999) // 60_000
    is_night = facade.planned() == NIGHT_LIGHT
    live = director.live
    return {
        "on": now["on"],
        "bri": master,
        "transition": DEFAULT_TRANSITION_MS // 100 if tenths is None else tenths,
        "ps": facade.presets.number("scene", now["scene"]),
        "pl": facade.presets.number("playlist", now["playlist"]),
        "nl": {
            "on": sleep_minutes > 0 or is_night,
            "dur": sleep_minutes or controls.night_minutes,
            "mode": 0 if sleep_minutes else controls.mode(),
            "tbri": 0 if sleep_minutes else controls.night_to,
            "rem": -1,
        },
        "udpn": {"send": False, "recv": False, "sgrp": 0, "rgrp": 0},
        "lor": facade.override or int(bool(live and live.is_overridden)),
        "mainseg": 0,
        "seg": [_segment(facade, now, segment)],
    }


def _segment(facade: Facade, now: dict[str, Any], brightness: int) -> dict[str, Any]:
    director, controls = facade.device.director, facade.controls
    count = sum(output.count for output in director.engine.outputs)
    color, cct = _color_and_cct(now["color"])
    # The snapshot would name the effect's own palette, which is number 0.
    palette = (director.interlude or director.lasting)["look"].get("palette")
    intensity = UNUSED_SLIDER
    if slider := intensity_slider(now["effect"]):
        intensity = slider.place(now.get(slider.key, slider.middle), controls.intensity)
    return {
        "id": 0,
        "start": 0,
        "stop": count,
        "len": count,
        "on": now["on"],
        "frz": is_frozen(director),
        "bri": brightness,
        "col": (color, _BLACK, _BLACK),
        "cct": cct,
        "fx": facade.effect_number(now["effect"]),
        "pal": facade.palettes.number(palette) if isinstance(palette, str) else 0,
        "sx": speed_slider().place(now["speed"], controls.speed),
        "ix": intensity,
        "sel": True,
        "rev": False,
        "lc": _CAPABILITIES,
    }


def is_frozen(director: Director) -> bool:
    return bool(director.live and director.live.is_painting)


def _color_and_cct(color: Any) -> tuple[tuple[float, ...], int]:
    target = notation.target(color)
    if len(target) == 1:
        return WHITE, to_cct(int(target[0]))
    if len(target) == 2:
        target = swatch.rgb(target)
    return target if len(target) == 4 else target + (0,), NO_CCT


def info(facade: Facade) -> dict[str, Any]:
    keep_up()
    device = facade.device
    engine, station = device.director.engine, device.station
    is_joined = station.isconnected()
    rssi: Any = station.status("rssi") if is_joined else 0  # an int, which the stubs call a list
    free_heap = gc.mem_free()  # which goes through the whole heap
    keep_up()
    return {
        # These three name the API, and LedFx checks them.
        "ver": "0.14.0",
        "vid": 2310130,
        "brand": "WLED",
        # With these two our own, and no build option for updates, no client installs WLED here.
        "product": "Tungsten " + VERSION,
        "arch": "tungsten",
        "opt": 0,
        "name": device.config["name"],
        "mac": machine.unique_id().hex(),
        "ip": station.ifconfig()[0],
        "uptime": device.uptime,
        "freeheap": free_heap,
        "live": engine.streaming and not is_frozen(device.director),
        "ws": 0,
        "udpport": 21324,
        "fxcount": facade.effects.count,
        "palcount": facade.palettes.count,
        # Clients fetch the presets again when this changes.
        "fs": {"pmt": device.library_version + 1},
        "wifi": {
            "rssi": rssi,
            "signal": min(max(2 * (rssi + 100), 0), 100),
            "channel": is_joined and station.config("channel") or 0,
        },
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
