"""Measures the rows that are asked for, and gathers them as `tungsten bench --board --json` prints them."""

import contextlib
import http.client
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from firmware.config.validate import validate
from firmware.led.chips import CHIPS
from firmware.text.checks import Invalid
from tungsten.bench import predict, workloads
from tungsten.bench.board import instructions
from tungsten.bench.board.broker import Address, Broker
from tungsten.bench.board.probed import Skipped
from tungsten.bench.board.rows import ROWS, Bench, Unmeasured
from tungsten.errors import UserError
from tungsten.machine_code import qemu
from tungsten.usb import repl
from tungsten.usb.borrowing import BorrowedBoard

# This row stops the engine, and has a key of its own in the result.
FRAMES = "frames"
ROW_NAMES = (*ROWS, FRAMES)


class Options(NamedTuple):
    rows: Sequence[str]
    effects: Sequence[str]
    url: str | None = None
    more_pins: Sequence[int] = ()
    # As the board reaches it, and as this computer does if that is not the same.
    board_broker: Address | None = None
    our_broker: Address | None = None


def measure(port: str, options: Options, tell: Callable[[str], None]) -> dict[str, Any]:
    """`tell` hears of each step as it starts."""
    with contextlib.ExitStack() as stack:
        broker = None
        if options.board_broker:
            broker = Broker(options.board_broker, options.our_broker or options.board_broker)
            stack.callback(broker.close)
        line = stack.enter_context(repl.connect(port))
        tell("Borrowing the board")
        board = BorrowedBoard(line)
        found: dict[str, Any] = {"chip": board.chip, "mhz": CHIPS[board.chip]["mhz"], FRAMES: {}}
        found |= {"targets": [], "skipped": [], "failed": []}
        try:
            bench = Bench(board, options.effects, _pins(board, options.more_pins), options.url, broker)
            for row in (name for name in ROW_NAMES if name in options.rows):
                tell("Measuring " + row)
                _add_row(found, bench, row)
        finally:
            tell("Giving the board back")
            board.give_back(broker.withdraw_board if broker else lambda: None)
    return found


def _pins(board: BorrowedBoard, more: Sequence[int]) -> list[int]:
    if not board.pins:
        raise UserError("this board has no config.json with an output; set it up with `tungsten flash`")
    pins = list(dict.fromkeys([board.pins[0], *more, *board.pins]))
    for pin in more:
        try:
            validate({"outputs": [workloads.RGB | {"pin": pin, "count": 1}]}, board.chip)
        except Invalid as error:
            raise UserError("--board-pins: " + str(error).partition(": ")[2]) from error
    return pins


def _add_row(found: dict[str, Any], bench: Bench, row: str) -> None:
    """A row that fails does not cost the others."""
    try:
        if row == FRAMES:
            if not qemu.available(predict.cpu_of(bench.board.chip)):
                raise Skipped("counting instructions needs qemu-user, which runs on Linux")
            found[FRAMES] = instructions.compare(bench.board.line, bench.pins[0], bench.effects)
            return
        for figure in ROWS[row](bench):
            if isinstance(figure, Unmeasured):
                found["skipped"].append({"row": row, **figure._asdict()})
            else:
                entry = {"row": row, **figure.target._asdict(), "met": figure.target.met}
                entry |= {"unit": figure.unit, "note": figure.note, "cases": figure.cases}
                found["targets"].append(_rounded(entry))
    except Skipped as reason:
        found["skipped"].append({"row": row, "name": row, "reason": str(reason)})
    except (UserError, OSError, http.client.HTTPException) as error:
        bench.forget_boot()
        found["failed"].append({"row": row, "name": row, "reason": str(error) or type(error).__name__})


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    return round(value, 2) if isinstance(value, float) else value
