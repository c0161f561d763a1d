"""Builds the engine from a blueprint."""

import esp32
from machine import Pin

from firmware.chip import code
from firmware.color.mixer import Mixer
from firmware.engine.engine import Engine
from firmware.led.output import Output
from firmware.led.power import Supply
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.config.board import Board
    from firmware.led.lanes import Lane
    from firmware.led.output import Driver

_CRASHED = "the last boot crashed while starting the rmt driver"


def make_engine(config: dict[str, Any], parts: list[dict[str, Any]], board: Board | None = None) -> Engine:
    """The engine for a checked config."""
    from firmware.config import blueprint
    from firmware.config.board import Board

    return build(blueprint.draw_up(config, parts, board or Board(config["chip"], False, code.in_flash)))


def build(blueprint: dict[str, Any]) -> Engine:
    specs = blueprint["outputs"]
    if any("lane" in spec for spec in specs):
        _fall_back_after_a_crash(specs)
    drivers, lanes = _drivers(specs, blueprint.get("chip", ""))
    outputs = [Output(spec, drivers[spec["pin"]]) for spec in specs]
    supplies = _supplies(specs, outputs, blueprint["max_milliamps"])
    engine = Engine(outputs, _mixers(specs), supplies, blueprint["zones"], blueprint["fps"])
    engine.lanes = lanes
    return engine


def _fall_back_after_a_crash(specs: list[dict[str, Any]]) -> None:
    from firmware.chip import rmt

    if rmt.crashed():
        report.error(_CRASHED + ", so the outputs use bitstream; restart to try again")
        for spec in specs:
            if spec.pop("lane", None) is not None:
                spec.update({"driver": "bitstream", "why": _CRASHED})


def _drivers(specs: list[dict[str, Any]], chip: str) -> tuple[dict[int, Driver], list[Lane]]:
    """By pin. Channels take their blocks in the order that they are made, which the plan counts on."""
    blocking = [spec for spec in specs if spec["driver"] == "bitstream"]
    background = [spec for spec in specs if spec["driver"] == "rmt"]
    # `bitstream` takes any free channel for each frame. Leaving it the first leaves the others most blocks.
    kept = esp32.RMT(pin=Pin(blocking[0]["pin"])) if blocking and background else None  # type: ignore[call-arg]
    drivers: dict[int, Driver] = {}
    lanes = []
    for number in sorted({spec["lane"] for spec in background if "lane" in spec}):
        from firmware.chip import pinned
        from firmware.led.lanes import Lane

        own = [spec for spec in background if spec["lane"] == number]
        lanes.append(Lane(pinned.RMT[chip], own))
        drivers.update(zip([spec["pin"] for spec in own], lanes[-1].drivers))
    for spec in () if lanes else background:
        from firmware.led import rmt

        drivers[spec["pin"]] = rmt.Driver(spec)
    if kept:
        kept.deinit()
    for spec in blocking:
        from firmware.led import bitstream

        drivers[spec["pin"]] = bitstream.Driver(spec)
    return drivers, lanes


def _mixers(specs: list[dict[str, Any]]) -> list[Mixer]:
    """One for each output. Outputs of the same LEDs share theirs, and so their tables of colours."""
    numbers = [spec["mixer"] for spec in specs]
    mixers: list[Mixer] = []
    for at, own in enumerate(numbers):
        first = numbers.index(own)
        mixers.append(Mixer(*own) if first == at else mixers[first])
    return mixers


def _supplies(specs: list[dict[str, Any]], outputs: list[Output], shared_milliamps: int) -> list[Supply]:
    """One for each output that has a budget of its own, and one for all the rest."""
    supplies = []
    background: list[Output] = []
    blocking: list[Output] = []
    for spec, output in zip(specs, outputs):
        if "max_milliamps" in spec:
            supplies.append(Supply(spec["max_milliamps"], [output]))
        else:
            (background if spec["driver"] == "rmt" else blocking).append(output)
    if background or blocking:
        # Those that send in the background go first, to overlap with those that block.
        supplies.append(Supply(shared_milliamps, background + blocking))
    return supplies
