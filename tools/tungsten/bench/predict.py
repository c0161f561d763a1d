"""From a frame's instructions to frames a second on the chip."""

from typing import Any, NamedTuple

from firmware.config import plan
from firmware.config.plan import CYCLES_PER_INSTRUCTION as CYCLES_PER_INSTRUCTION
from firmware.config.validate import parts_of
from firmware.led import timing
from firmware.led.chips import CHIPS
from tungsten.bench import prices, workloads
from tungsten.bench.frames import PULSE_COPY, Cost
from tungsten.machine_code.assembler import ARCHITECTURES, Assembler


class Prediction(NamedTuple):
    cpu_ms: float
    fps: float
    wire_fps: float
    # The part of `cpu_ms` that goes to refilling the RMT in the background.
    refill_ms: float


class _Send(NamedTuple):
    """One output's frame. Times are in microseconds."""

    plan: dict[str, Any]
    pixels: int
    bits: float
    reset: float
    refills: float


def cpu_of(chip: str) -> Assembler:
    return ARCHITECTURES["rv32" if chip.startswith("esp32c") else "xtensa"]


def predict(config: dict[str, Any], cost: Cost) -> Prediction:
    """The most frames a second for a checked config, whatever its `fps` asks."""
    us = CYCLES_PER_INSTRUCTION / CHIPS[config["chip"]]["mhz"]
    work = cost.total * us
    sends = _sends(config | {"fps": workloads.MOST_FPS})
    refills = sum(send.refills for send in sends)
    # `bitstream` blocks, except for the reset. Its refills fall within that time.
    periods = [work + refills + sum(send.bits for send in sends if send.plan["driver"] == "bitstream")]

    lanes: dict[int, list[_Send]] = {}
    for send in sends:
        if "lane" in send.plan:
            lanes.setdefault(send.plan["lane"], []).append(send)
        elif send.plan["driver"] == "rmt":
            # A list goes out while the next frame is drawn, but not while it is copied.
            periods.append(send.bits + send.reset + cost.of([PULSE_COPY]) * us * send.pixels / cost.pixels)
    drawing = work + sum(lane[-1].refills for lane in lanes.values())
    periods += [_lane_period(lane, work, drawing, us) for lane in lanes.values()]

    wire_fps = plan.wire_fps(config, parts_of(config))
    return Prediction((work + refills) / 1000, min(1e6 / max(periods), wire_fps), wire_fps, refills / 1000)


def _sends(config: dict[str, Any]) -> list[_Send]:
    sends = []
    for part, output, chosen in zip(parts_of(config), config["outputs"], plan.drivers(config)):
        reset = timing.reset_us(part)
        bits = timing.frame_us(part, output, plan.tick_ns(config["chip"], chosen)) - reset
        # A list's refills have not been counted, so they are taken to cost as much.
        share = plan.refill_share(config["chip"], chosen["symbols"], output["bit_ns"])
        sends.append(_Send(chosen, output["count"], bits, reset, bits * share * (chosen["driver"] == "rmt")))
    return sends


def _lane_period(lane: list[_Send], work: float, drawing: float, us: float) -> float:
    """The next frame is drawn while a lane's last output goes out, and takes `drawing` beside the refills."""
    *earlier, last = lane
    restart = (prices.RESTART + last.plan["symbols"] * plan.REFILL_INSTRUCTIONS_A_BIT) * us
    # Others' turns stand for an output's reset gap. With no spare buffer, half the work waits for the wire.
    idle = max(0 if earlier else last.reset, 0 if last.plan["spare"] else work / 2)
    return sum(send.bits + restart for send in earlier) + max(last.bits + idle + restart, drawing)
