"""From a frame's instructions to frames a second on the chip."""

from typing import Any, NamedTuple

from firmware.config import plan
from firmware.config.validate import parts_of
from firmware.led import timing
from firmware.led.chips import CHIPS
from tungsten.bench.frames import PULSE_COPY, Cost
from tungsten.machine_code.assembler import ARCHITECTURES, Assembler

# An assumption, for branches, loads and cache misses. `tungsten bench --board` measures it.
CYCLES_PER_INSTRUCTION = 1.5


class Prediction(NamedTuple):
    cpu_ms: float
    fps: float
    wire_fps: float


def cpu_of(chip: str) -> Assembler:
    return ARCHITECTURES["rv32" if chip.startswith("esp32c") else "xtensa"]


def predict(config: dict[str, Any], cost: Cost) -> Prediction:
    """The most frames a second for a checked config, whatever its `fps` asks."""
    us = CYCLES_PER_INSTRUCTION / CHIPS[config["chip"]]["mhz"]
    parts = parts_of(config)
    busy = cost.total * us
    background = 0.0
    for part, output, chosen in zip(parts, config["outputs"], plan.drivers(config)):
        wire = timing.frame_us(part, output)
        if chosen["driver"] == "rmt":
            # It sends while the next frame is drawn, but not while pulses are copied.
            background = max(background, wire + cost.of([PULSE_COPY]) * us * output["count"] / cost.pixels)
        else:
            # It blocks, except for the reset.
            busy += wire - timing.reset_us(part)
    wire_fps = plan.wire_fps(config, parts)
    return Prediction(cost.total * us / 1000, min(1e6 / max(busy, background), wire_fps), wire_fps)
