"""Updates a board that has MicroPython on it."""

import click

from tungsten.build import layout
from tungsten.stock import partitions, pinning
from tungsten.usb import linking, repartition, repl, startup, update
from tungsten.usb.bootloader import Bootloader
from tungsten.usb.line import Line


def deploy(line: Line, request: update.Request, bootloader: Bootloader) -> None:
    try:
        done = _update(line, request, bootloader)
    except (repl.NoAnswer, linking.TableCutShort):
        if not repartition.revive(line, bootloader):
            raise
        done = _update(line, request, bootloader)
    # Secrets are shown only when they are new.
    startup.confirm(line, done.secrets if layout.SECRETS in done.writes else None)


def _update(line: Line, request: update.Request, bootloader: Bootloader) -> update.Plan:
    with repl.stopped(line) as board:
        table = linking.table_of(board)
        runtime = linking.runtime_of(board)
        # The files go first: they run with or without the partition.
        done = update.apply(board, board.files(), request, runtime)
        if not runtime:
            click.echo(f"The code will run from RAM: {pinning.why_ram(board.target)}.")
        elif repartition.is_needed(table):
            repartition.add(line, board.target, bootloader, table)
        elif partitions.CODE not in table:
            click.echo(
                "The code will run from RAM: the board's partition table is not the stock one. "
                "`tungsten backup`, `flash` and `restore` would replace it."
            )
    return done


def describe(line: Line, request: update.Request) -> list[str]:
    """What `deploy` would change."""
    with repl.stopped(line) as board:
        table = linking.table_of(board)
        runtime = linking.runtime_of(board)
        steps = update.plan(board, board.files(), request, runtime)
        listing = [f"send {path}" for path in steps.writes] + [f"remove {path}" for path in steps.removals]
        if runtime and repartition.is_needed(table):
            listing.append("add the partition for the code, with esptool")
    return [*listing, steps.summary()]
