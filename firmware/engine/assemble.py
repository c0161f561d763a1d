"""Builds the engine from a blueprint."""

from firmware.color.mixer import Mixer
from firmware.engine.engine import Engine
from firmware.led.output import Output
from firmware.led.power import Supply

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.led.output import Driver


def make_engine(config: dict[str, Any], parts: list[dict[str, Any]]) -> Engine:
    """The engine for a checked config."""
    from firmware.config import blueprint

    return build(blueprint.draw_up(config, parts))


def build(blueprint: dict[str, Any]) -> Engine:
    specs = blueprint["outputs"]
    outputs = [Output(spec, _driver(spec)) for spec in specs]
    supplies = _supplies(specs, outputs, blueprint["max_milliamps"])
    return Engine(outputs, _mixers(specs), supplies, blueprint["zones"], blueprint["fps"])


def _driver(spec: dict[str, Any]) -> Driver:
    if spec["driver"] == "rmt":
        from firmware.led import rmt

        return rmt.Driver(spec)

    from firmware.led import bitstream

    return bitstream.Driver(spec)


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
    shared: list[Output] = []
    for spec, output in zip(specs, outputs):
        if "max_milliamps" in spec:
            supplies.append(Supply(spec["max_milliamps"], [output]))
        elif spec["driver"] == "rmt":
            # These send in the background, so they go first, to overlap with those that block.
            shared.insert(0, output)
        else:
            shared.append(output)
    if shared:
        supplies.append(Supply(shared_milliamps, shared))
    return supplies
