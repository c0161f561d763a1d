"""Builds the engine from a blueprint. Needed only at start-up."""

from firmware.color.mixer import Mixer
from firmware.engine.engine import Engine
from firmware.led.output import Output
from firmware.led.power import Supply
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def make_engine(config: dict[str, Any], parts: list[dict[str, Any]]) -> Engine:
    """The engine for a checked config."""
    return build(files.borrow("firmware.config.blueprint").draw_up(config, parts))


def build(blueprint: dict[str, Any]) -> Engine:
    outputs = []
    mixers = []
    kinds: dict[str, Mixer] = {}
    shared: list[Output] = []
    supplies = []
    for spec in blueprint["outputs"]:
        driver = files.load("firmware.led." + spec["driver"]).Driver(spec)
        output = Output(spec, driver)
        outputs.append(output)
        mixers.append(kinds.setdefault(repr(spec["mixer"]), Mixer(*spec["mixer"])))
        if "max_milliamps" in spec:
            supplies.append(Supply(spec["max_milliamps"], [output]))
        elif spec["driver"] == "rmt":
            # These send in the background, so they go first, to overlap with those that block.
            shared.insert(0, output)
        else:
            shared.append(output)
    if shared:
        supplies.append(Supply(blueprint["max_milliamps"], shared))
    return Engine(outputs, mixers, supplies, blueprint["zones"], blueprint["fps"])
