"""A push button from a pin to ground: a press toggles the light, and holding it steps through the scenes."""

import asyncio

from machine import Pin
from micropython import const

from firmware.store import scenes
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

# Slower than contacts bounce, so it needs no other filter.
_POLL_MS = const(30)
# A press is at least two polls, and less than a hold. A hold steps at its start, and then at each repeat.
_PRESS_POLLS = const(2)
_HOLD_POLLS = const(20)
_REPEAT_POLLS = const(40)


def _scene_after(name: str) -> str:
    """The next by name, and after the last the first."""
    first = ""
    for other in scenes.names("scene"):
        if other > name:
            return other
        first = first or other
    return first


async def run(device: Device) -> None:
    pin = Pin(device.config["button"]["pin"], Pin.IN, Pin.PULL_UP)
    director = device.director
    held = 0
    scene = director.lasting["scene"] or ""
    while True:
        await asyncio.sleep_ms(_POLL_MS)
        if pin.value():
            if _PRESS_POLLS <= held < _HOLD_POLLS:
                director.command({"on": "toggle"})
            held = 0
            continue
        held += 1
        if held == 1:
            scene = director.lasting["scene"] or scene
        if held % _REPEAT_POLLS == _HOLD_POLLS:
            scene = _scene_after(scene)
            try:
                director.command({"scene": scene, "duration_ms": 0})
            except Invalid as error:
                report.error("button: %s" % error)
