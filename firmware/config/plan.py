"""Chooses each output's driver, by memory and by RMT channels, and says why."""

from firmware.config import memory
from firmware.config.board import Board, usual
from firmware.led import timing
from firmware.led.chips import CHIPS
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def drivers(config: dict[str, Any], board: Board | None = None) -> list[dict[str, Any]]:
    """For each output: `driver`, `why`, `bytes` of heap and, for `rmt`, the `symbols` of its buffer."""
    board = board or usual(config["chip"])
    chip = CHIPS[config["chip"]]
    outputs = config["outputs"]
    costs = [memory.rmt_bytes(output["count"] * len(output["order"])) for output in outputs]
    plans = [{"driver": output["driver"], "why": "set in the config", "bytes": 0} for output in outputs]
    chosen = [at for at, output in enumerate(outputs) if output["driver"] == "rmt"]
    spare = memory.ceiling(board) - memory.needed(config, board) - sum(costs[at] for at in chosen)

    def channels_needed(rmt_count: int) -> int:
        # With no free channel, bitstream would bit-bang with interrupts off.
        return rmt_count + (rmt_count < len(outputs))

    if channels_needed(len(chosen)) > chip["channels"]:
        cause = "the %s has %d RMT channels, and bitstream outputs need one; use auto"
        raise invalid("outputs[%d].driver" % chosen[-1], cause % (config["chip"], chip["channels"]))
    for cost, at in sorted(
        (costs[at], at) for at, output in enumerate(outputs) if output["driver"] == "auto"
    ):
        if cost > spare:
            why = "rmt would take %d bytes and %d are spare" % (cost, max(spare, 0))
        elif channels_needed(len(chosen) + 1) > chip["channels"]:
            why = "no RMT channel is left for it alone"
        else:
            why = "its %d bytes fit, and it sends without blocking" % cost
            chosen.append(at)
            spare -= cost
        plans[at].update({"driver": "rmt" if at in chosen else "bitstream", "why": why})

    # A larger buffer rides out Wi-Fi's interrupts, but takes its neighbours' memory and so their channels.
    users = channels_needed(len(chosen))
    blocks = chip["blocks"] if users == 1 else (chip["channels"] - users + len(chosen)) // max(len(chosen), 1)
    for at in chosen:
        plans[at].update({"bytes": costs[at], "symbols": blocks * chip["symbols"]})
    return plans


def heap_bytes(config: dict[str, Any], board: Board, pages: bool = True) -> int:
    """The live heap that the config is predicted to need."""
    return memory.needed(config, board, pages) + sum(int(plan["bytes"]) for plan in drivers(config, board))


def wire_fps(config: dict[str, Any], parts: list[dict[str, Any]], board: Board | None = None) -> float:
    """The most frames a second that the wires allow: `rmt` outputs run side by side, the rest in turn."""
    longest = blocking = 0
    for part, output, plan in zip(parts, config["outputs"], drivers(config, board)):
        us = timing.frame_us(part, output)
        longest = max(longest, us)
        if plan["driver"] != "rmt":
            # Its reset passes while the others are sent.
            blocking += us - timing.reset_us(part)
    return 1_000_000 / max(longest, blocking)
