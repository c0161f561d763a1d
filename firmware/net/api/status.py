"""What the device says about itself."""

import gc
import time

from micropython import const

from firmware import VERSION
from firmware.chip import heap
from firmware.net import wifi
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request
    from firmware.net.http.response import Body

_SECONDS_FROM_1970_TO_2000 = const(946_684_800)
# A clock that reads an earlier year has not been set.
_FIRST_LIKELY_YEAR = const(2025)


def brief(device: Device) -> dict[str, Any]:
    """The part that changes from moment to moment, which the WebSocket pushes."""
    engine = device.director.engine
    return {
        "frames": engine.frames,
        "fps": device.pacer.fps,
        "milliamps": round(sum(output.milliamps() for output in engine.outputs), 1),
        "limited": any(supply.limited for supply in engine.supplies),
        "streaming": engine.streaming,
        "error": report.last_error,
    }


async def get_status(device: Device, request: Request) -> Body:
    if "collect" in request.query:
        gc.collect()
    # First, before this reply adds to it.
    heap_figures = heap.figures()
    config = device.config
    mixers = device.director.engine.mixers
    outputs = [dict(spec, dies=mixer.dies) for spec, mixer in zip(config["outputs"], mixers)]
    status = {
        "name": config["name"],
        "version": VERSION,
        "code": device.code,
        "max_milliamps": config["max_milliamps"],
        "safe_mode": device.safe_mode,
        "uptime_s": device.uptime,
        "time": _unix_time(),
        "heap": heap_figures,
        "wifi": _wifi(device),
        "driver": "+".join(sorted({spec["driver"] for spec in config["outputs"]})),
        "outputs": outputs,
        "zones": sorted(config["zones"]),
        # Reading it starts it afresh.
        "longest_gap_ms": 0 if request.method == "HEAD" else device.pacer.take_longest_gap_ms(),
    }
    status.update(brief(device))
    return status


def _unix_time() -> int | None:
    is_set = time.gmtime()[0] >= _FIRST_LIKELY_YEAR
    return time.time() + _SECONDS_FROM_1970_TO_2000 if is_set else None


def _wifi(device: Device) -> dict[str, Any]:
    address = wifi.address(device.station)
    try:
        rssi = device.station.status("rssi") if address else None
    except OSError:
        rssi = None  # the link has only just dropped
    return {
        "connected": address is not None,
        "ssid": device.config.get("wifi", {}).get("ssid"),
        "hostname": device.config["hostname"],
        "address": address,
        "rssi": rssi,
        "setup": device.access_point is not None,
    }
