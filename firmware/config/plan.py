"""Chooses each output's driver, shares out the RMT's channels and blocks, and says why."""

from firmware.config import memory
from firmware.config.board import Board, usual
from firmware.led import timing
from firmware.led.chips import CHIPS
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.led.chips import Chip

    Plan = dict[str, Any]

# What the interrupt that refills a channel from the wire's bytes takes, each time and for each bit.
# `python -m tungsten.bench.calibrate` counts them on an emulated ESP32.
REFILL_INSTRUCTIONS = 500
REFILL_INSTRUCTIONS_A_BIT = 15
# An assumption, for branches, loads and cache misses. `tungsten bench --board` measures it.
CYCLES_PER_INSTRUCTION = 1.5
_MOST_REFILL_SHARE = 0.5
# A channel's buffer is not made smaller than this for the sake of sending side by side.
_FEWEST_SYMBOLS = 128
_BUSY_SHARE = 0.8


def drivers(config: dict[str, Any], board: Board | None = None) -> list[Plan]:
    """For each output: `driver`, `why`, the `bytes` of heap that it takes, and the `symbols` of its buffer.

    An `rmt` output that sends straight from its bytes has a `lane`, and perhaps a `spare` wire buffer. Any other
    output has `alone`, if nothing else may be going out when it starts.
    """
    board = board or usual(config["chip"])
    block = CHIPS[config["chip"]]["symbols"]
    plans = [
        {"driver": "bitstream", "why": "set in the config", "bytes": 0, "symbols": block}
        for _ in config["outputs"]
    ]
    (_plan_lanes if board.code_in_flash else _plan_lists)(config, board, plans)
    for plan in plans:
        if "lane" not in plan:
            plan["alone"] = board.one_core
    return plans


def heap_bytes(config: dict[str, Any], board: Board, pages: bool = True) -> int:
    """The live heap that the config is predicted to need."""
    return memory.needed(config, board, pages) + sum(int(plan["bytes"]) for plan in drivers(config, board))


def wire_fps(config: dict[str, Any], parts: list[dict[str, Any]], board: Board | None = None) -> float:
    """The most frames a second that the wires allow. An output's reset passes while others are sent."""
    board = board or usual(config["chip"])
    longest = 0
    queues: dict[Any, int] = {}
    for at, plan in enumerate(drivers(config, board)):
        us = timing.frame_us(parts[at], config["outputs"][at], tick_ns(config["chip"], plan))
        longest = max(longest, us)
        in_turn = board.one_core or plan["driver"] == "bitstream"
        queue = "in turn" if in_turn else plan.get("lane", at)
        queues[queue] = queues.get(queue, 0) + us - timing.reset_us(parts[at])
    return 1_000_000 / max(longest, max(queues.values()))


def tick_ns(chip: str, plan: Plan) -> int:
    return CHIPS[chip]["bitstream_tick_ns"] if plan["driver"] == "bitstream" else timing.TICK_NS


def margin_us(plan: Plan, bit_ns: int) -> int:
    """How late a refill may end before the strip gets stale bits: the time of half the buffer."""
    return int(plan["symbols"]) // 2 * bit_ns // 1000


def refill_share(chip: str, symbols: int, bit_ns: int) -> float:
    """Of a core, for one lane while it is sending."""
    instructions_a_bit = REFILL_INSTRUCTIONS_A_BIT + REFILL_INSTRUCTIONS / (symbols // 2)
    return instructions_a_bit * CYCLES_PER_INSTRUCTION * 1000 / CHIPS[chip]["mhz"] / bit_ns


def _share_blocks(chip: Chip, users: int, kept: int) -> list[int]:
    """The symbols of each of that many channels, after the first `kept`, which is for `bitstream`.

    A channel's blocks are its own and the next ones, so each must start at a channel that can send.
    """
    symbols = []
    start = kept
    for left in range(users, 0, -1):
        blocks = -(-(chip["blocks"] - start) // left)
        if left > 1:
            blocks = min(blocks, (chip["channels"] - 1 - start) // (left - 1))
        symbols.append(blocks * chip["symbols"])
        start += blocks
    return symbols


def _most_side_by_side(config: dict[str, Any], board: Board, wanted: int, kept: int) -> int:
    """As many channels as leave each enough symbols, and most of the core to the rest."""
    chip = CHIPS[config["chip"]]
    bit_ns = min(output["bit_ns"] for output in config["outputs"])
    for users in range(1 if board.one_core else min(wanted, chip["channels"] - kept), 1, -1):
        symbols = _share_blocks(chip, users, kept)
        share = sum(refill_share(config["chip"], each, bit_ns) for each in symbols + [chip["symbols"]] * kept)
        if min(symbols) >= _FEWEST_SYMBOLS and share < _MOST_REFILL_SHARE:
            return users
    return 1


def _size(output: dict[str, Any]) -> int:
    return int(output["count"]) * len(output["order"])


def _plan_lanes(config: dict[str, Any], board: Board, plans: list[Plan]) -> None:
    """On a pinned image. The longest output goes first, each to the lane that has least to send."""
    outputs = config["outputs"]
    chosen = [at for at, output in enumerate(outputs) if output["driver"] != "bitstream"]
    if not chosen:
        return
    kept = int(len(chosen) < len(outputs))
    count = _most_side_by_side(config, board, len(chosen), kept)
    lanes: list[list[int]] = [[] for _ in range(count)]
    lengths = [_size(output) * output["bit_ns"] for output in outputs]
    for at in sorted(chosen, key=lambda at: (-lengths[at], at)):
        min(lanes, key=lambda lane: sum(lengths[each] for each in lane)).append(at)

    for number, symbols in enumerate(_share_blocks(CHIPS[config["chip"]], count, kept)):
        for at in lanes[number]:
            why = "it sends in the background"
            if others := [str(each) for each in sorted(lanes[number]) if each != at]:
                why += ", in turn with output%s %s" % ("s" * (len(others) > 1), ", ".join(others))
            plans[at].update({"driver": "rmt", "why": why, "symbols": symbols, "lane": number})
            plans[at].update({"bytes": memory.LANE_OUTPUT, "spare": False})
    plans[chosen[0]]["bytes"] += memory.LANES

    # A lane that is nearly always sending needs a second buffer, for the output that ends its frame.
    room = memory.spare(config, board) - sum(plan["bytes"] for plan in plans)
    for lane in lanes:
        plan, size = plans[max(lane)], _size(outputs[max(lane)])
        if sum(lengths[at] for at in lane) * 8e-9 * config["fps"] < _BUSY_SHARE:
            continue
        if size <= room:
            room -= size
            plan.update({"spare": True, "bytes": plan["bytes"] + size})
        else:
            plan["why"] += "; there is no room for a second buffer, which costs a few frames a second"


def _plan_lists(config: dict[str, Any], board: Board, plans: list[Plan]) -> None:
    """Elsewhere, `rmt` takes a channel and a long list for each output. `auto` gives it to the shortest."""
    chip = CHIPS[config["chip"]]
    outputs = config["outputs"]
    costs = [memory.rmt_bytes(_size(output)) for output in outputs]
    chosen = [at for at, output in enumerate(outputs) if output["driver"] == "rmt"]

    def kept(users: int) -> int:
        # With no free channel, bitstream would bit-bang with interrupts off.
        return int(users < len(outputs))

    while len(chosen) + kept(len(chosen)) > chip["channels"]:
        if not usual(config["chip"]).code_in_flash:
            cause = "the %s has %d RMT channels, and bitstream outputs need one; use auto"
            raise invalid("outputs[%d].driver" % chosen[-1], cause % (config["chip"], chip["channels"]))
        # It is a sound config for this chip, whose code has had to run from RAM.
        plans[chosen.pop()]["why"] = "no RMT channel is left for it alone"

    room = memory.spare(config, board) - sum(costs[at] for at in chosen)
    for cost, at in sorted(
        (costs[at], at) for at, output in enumerate(outputs) if output["driver"] == "auto"
    ):
        users = len(chosen) + 1
        if cost > room:
            plans[at]["why"] = "rmt would take %d bytes and %d are spare" % (cost, max(room, 0))
        elif _most_side_by_side(config, board, users, kept(users)) < users:
            plans[at]["why"] = "no RMT channel with a safe buffer is left for it alone"
        else:
            plans[at]["why"] = "its %d bytes fit, and it sends without blocking" % cost
            chosen.append(at)
            room -= cost
    for at, symbols in zip(sorted(chosen), _share_blocks(chip, len(chosen), kept(len(chosen)))):
        plans[at].update({"driver": "rmt", "bytes": costs[at], "symbols": symbols})
