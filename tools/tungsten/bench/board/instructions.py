"""Times single frames with the engine stopped, to check the instructions that are predicted for them."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from firmware.led.chips import CHIPS
from tungsten.bench import frames, predict, workloads
from tungsten.bench.workloads import FRAME_MS, GAP_MS, Workload
from tungsten.usb import repl
from tungsten.usb.line import Line

_SCRIPTS = Path(__file__).parent.with_name("scripts")
# An emulator that counts instructions takes a second or more for each import.
_TIMEOUT_S = 300


class Board:
    def __init__(self, prompt: repl.Repl) -> None:
        self.run = functools.partial(prompt.run, timeout_s=_TIMEOUT_S)
        self.chip = prompt.target.name
        for script in ("player.py", "chip.py"):
            self.run((_SCRIPTS / script).read_text(encoding="utf-8"))
        self.mhz = CHIPS[self.chip]["mhz"]
        self.run(f"machine.freq({self.mhz * 1_000_000})")

    def frame_us(self, workload: Workload, pin: int) -> float:
        """A mean frame, taken at the same moments of the scene as `frames.measure` takes them."""
        config = {**workload.config, "chip": self.chip}
        config["outputs"] = [output | {"pin": pin} for output in config["outputs"]]
        arguments = (config, workload.scene, workload.fade, workload.frames, GAP_MS, FRAME_MS)
        return float(self.run(f"watchdog.feed()\ngc.collect()\nprint(frame_us{arguments!r})").split()[-1])


@contextlib.contextmanager
def connect(line: Line) -> Iterator[Board]:
    """The board with its engine stopped. It is restarted afterwards."""
    with repl.stopped(line) as prompt:
        prompt.soft_reset()
        prompt.load_agent()
        yield Board(prompt)


def compare(line: Line, pin: int, effects: Sequence[str]) -> dict[str, Any]:
    """Each effect, a cross-fade and a single pixel: as predicted, and as timed on the board."""
    cases = {name: workloads.standard(name) for name in effects}
    cases["cross-fade"] = workloads.crossfade(effects[0], effects[-1])
    cases["one pixel"] = workloads.standard("solid", 1)
    found: dict[str, Any] = {}
    with connect(line) as board:
        cpu = predict.cpu_of(board.chip)
        for name, workload in cases.items():
            predicted = frames.measure(workload, [cpu])[cpu.name].total
            us = board.frame_us(workload, pin)
            found[name] = {
                "predicted_instructions": round(predicted),
                "measured_us": round(us, 1),
                "ns_per_instruction": round(us * 1000 / predicted, 2),
                "cycles_per_instruction": round(us * board.mhz / predicted, 2),
            }
    return found
