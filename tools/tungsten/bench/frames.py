"""The instructions in a frame: kernels counted under qemu, and everything else estimated."""

import contextlib
import io
import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from firmware.chip import wire
from firmware.config import plan
from firmware.control.live import Live
from firmware.net.streams.pixels import Pixels
from firmware.text import report
from tungsten.bench import prices
from tungsten.bench.bytecode import Meter
from tungsten.bench.workloads import FRAME_MS, GAP_MS, Workload
from tungsten.errors import UserError
from tungsten.machine_code import qemu
from tungsten.machine_code.assembler import Assembler
from tungsten.machine_code.calls import Call, capture
from tungsten.machine_code.compare import differences
from tungsten.virtual.board import hardware
from tungsten.virtual.rig import Rig

# A stage is one of these, or the name of a kernel that the engine calls.
EFFECT, PULSE_COPY = "effect", "pulse copy"
# The stages that do not grow with the strip.
FIXED = ENGINE, DRIVER, WAKE_UP, SOCKETS = "engine", "driver", "wake-up", "sockets"

_HELPER_PRICES = {"divide": "kernel division", "modulo": "kernel division", "subscript": "kernel subscript"}
# Calls are replayed whenever this much memory has been recorded.
_BATCH_BYTES = 8_000_000
# Longer than any part's.
_RESET_US = 1000


class Cost(NamedTuple):
    """A mean frame's instructions, by stage. The RMT's refills are not among them: see `predict`."""

    pixels: int
    counted: dict[str, float]
    estimated: dict[str, float]

    def of(self, stages: Iterable[str]) -> float:
        return sum(self.counted.get(stage, 0) + self.estimated.get(stage, 0) for stage in stages)

    @property
    def stages(self) -> list[str]:
        return list(self.counted | self.estimated)

    @property
    def total(self) -> float:
        return self.of(self.stages)

    @property
    def fixed(self) -> float:
        return self.of(FIXED)

    @property
    def per_pixel(self) -> float:
        """Everything but the fixed cost, with the effect's own bytecode spread over the pixels."""
        return (self.total - self.fixed) / self.pixels


class _Tally:
    def __init__(self, cpus: Sequence[Assembler]) -> None:
        self.cpus = cpus
        self.meter = Meter(self._on_kernel)
        self.counted = {cpu.name: Counter[str]() for cpu in cpus}
        self.helpers = {cpu.name: Counter[str]() for cpu in cpus}
        self.fault: UserError | None = None
        self._waiting: list[tuple[str, Call]] = []
        self._bytes = 0

    def _on_kernel(self, function: Callable[..., Any], args: tuple[Any, ...], run: Callable[[], Any]) -> Any:
        try:
            call = capture(function, args, run)
            self._waiting.append((EFFECT if self.meter.in_effect else call.kernel.name, call))
            self._bytes += sum(map(len, call.before))
            if self._bytes > _BATCH_BYTES:
                self.replay()
        except UserError as fault:
            self.fault = fault  # kept, because the engine catches whatever an effect raises
            raise
        return call.result

    def replay(self) -> None:
        waiting, self._waiting, self._bytes = self._waiting, [], 0
        calls = [call for _, call in waiting]
        for cpu in self.cpus:
            results = qemu.count(cpu, calls)
            if faults := differences(calls, (outcome for outcome, _ in results)):
                raise UserError(f"on {cpu.name}, {faults[0]}")
            for (stage, _), (_, count) in zip(waiting, results):
                self.counted[cpu.name][stage] += count.instructions
                for helper, price in _HELPER_PRICES.items():
                    self.helpers[cpu.name][stage] += count.helpers[helper] * prices.PRICES[price]


def measure(workload: Workload, cpus: Sequence[Assembler], effects: Path | None = None) -> dict[str, Cost]:
    """A mean frame on each processor. A still scene is redrawn, as it would be in a fade."""
    tally = _Tally(cpus)
    rig = Rig(workload.config, effects=effects)
    report.forget_all()
    with contextlib.redirect_stdout(io.StringIO()):
        rig.play(workload.scene)
        rig.step()
        if workload.fade:
            rig.command(workload.fade)
        for _ in range(workload.frames):
            # An effect that keeps state catches up here, outside the count.
            rig.step(GAP_MS - FRAME_MS)
            rig.engine._moving = True
            rig.ms += FRAME_MS
            with rig._running():
                live = _streamed_frame(rig) if workload.streamed else None
                _let_the_wire_rest()
                with tally.meter:
                    if live:
                        live.show()
                    rig.engine.frame()
                _send_what_is_queued(rig, tally.meter)
    if tally.fault:
        raise tally.fault
    if report.last_error:
        raise UserError(report.last_error.replace(", so it shows a steady light", ""))
    tally.replay()

    def mean(totals: Counter[str]) -> dict[str, float]:
        return {stage: total / workload.frames for stage, total in totals.items() if total}

    bytecode = Counter({EFFECT: tally.meter.effect, ENGINE: tally.meter.engine})
    outside = _outside_the_engine(rig.config)
    return {
        name: Cost(workload.pixels, mean(counted), mean(bytecode + tally.helpers[name]) | outside)
        for name, counted in tally.counted.items()
    }


def _let_the_wire_rest() -> None:
    """Waiting for it is not work, and must not be counted."""
    wire.wait()
    hardware.wait_until(hardware.now_us() + _RESET_US)


def _send_what_is_queued(rig: Rig, meter: Meter) -> None:
    for lane in rig.engine.lanes:
        while lane.last.follower.queued is not None:
            lane.channel.wait()
            with meter:
                lane.pump()


def _streamed_frame(rig: Rig) -> Pixels:
    """A frame that has arrived whole, and is due."""
    pixels = Pixels(rig.director)
    pixels.channels, pixels.due = 3, int(rig.ms)
    Live(rig.director, pixels).frame_is_ready()
    pixels.write(0, random.Random(rig.ms).randbytes(3 * pixels.count))
    return pixels


def _outside_the_engine(config: dict[str, Any]) -> dict[str, float]:
    """What asyncio and the firmware's own drivers spend on a frame."""
    stages = Counter({WAKE_UP: prices.WAKE_UP, SOCKETS: prices.SOCKET * _sockets(config)})
    plans = plan.drivers(config)
    stages[WAKE_UP] += prices.LANE * len({chosen["lane"] for chosen in plans if "lane" in chosen})
    for output, chosen in zip(config["outputs"], plans):
        stages[DRIVER] += prices.TRANSMIT if "lane" in chosen else prices.SEND[chosen["driver"]]
        if chosen["driver"] == "rmt" and "lane" not in chosen:
            stages[PULSE_COPY] += output["count"] * len(output["order"]) * 16 * prices.PULSE
    return dict(stages)


def _sockets(config: dict[str, Any]) -> int:
    """The API's, and one for each other protocol. An open page adds another."""
    return 1 + sum(bool(config.get(name)) for name in ("mqtt", "ddp", "sacn"))
