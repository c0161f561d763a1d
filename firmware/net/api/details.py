"""/api/status."""

import time

from firmware import VERSION
from firmware.chip import heap
from firmware.net.api.status import brief, named

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device


def full(device: Device, live: int) -> dict[str, Any]:
    config, station = device.config, device.station
    joined = station.isconnected()
    now = time.time()
    outputs: Any = [
        dict(spec, dies=mixer.dies) for spec, mixer in zip(config["outputs"], device.director.engine.mixers)
    ]
    status = named(
        "name version max_milliamps safe_mode uptime_s time heap wifi driver outputs zones",
        config["name"],
        VERSION,
        config["max_milliamps"],
        device.safe_mode,
        device.uptime,
        now + 946_684_800 if time.gmtime()[0] >= 2025 else None,
        dict(heap.figures(), live=live),
        named(
            "connected ssid hostname address rssi setup",
            joined,
            config.get("wifi", {}).get("ssid"),
            config["hostname"],
            station.ifconfig()[0] if joined else None,
            station.status("rssi") if joined else None,
            device.access_point is not None,
        ),
        "+".join(sorted({spec["driver"] for spec in outputs})),
        outputs,
        sorted(config["zones"]),
    )
    status.update(brief(device))
    return status
