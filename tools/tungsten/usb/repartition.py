"""Gives a board that runs a pinned image the partition for its code, and keeps its files.

The board cannot write its own partition table, so this goes through the ROM's bootloader.
"""

import contextlib
from collections.abc import Iterator

import click

from tungsten.errors import UserError
from tungsten.stock import partitions
from tungsten.stock.targets import Target
from tungsten.usb import contents, linking, repl
from tungsten.usb.bootloader import HOLD_BOOT, Bootloader
from tungsten.usb.line import Line

_REPAIR = "The board may not start until `tungsten deploy` is run again, which repairs it and keeps its files"


def is_needed(table: list[partitions.Partition]) -> bool:
    return partitions.FACTORY in table


@contextlib.contextmanager
def stopped_with_files(line: Line) -> Iterator[repl.Repl]:
    """As `repl.stopped`, but refuses a board whose table is cut short: it would seem to have no files."""
    try:
        with repl.stopped(line) as board:
            linking.table_of(board)
            yield board
    except repl.NoAnswer as silence:
        raise UserError(f"{silence}. If an update was cut short, `tungsten deploy` repairs it") from silence


def add(line: Line, target: Target, bootloader: Bootloader, table: list[partitions.Partition]) -> None:
    """For a board at its REPL, where it is left. If the table cannot be written, the old one serves."""
    click.echo("Adding the partition that lets the code run from flash...")
    line.close()
    try:
        _write(bootloader, target, table)
    except UserError as failure:
        cause = failure if bootloader.entered else f"the chip's bootloader did not answer; {HOLD_BOOT}"
        bootloader.leave()
        if not _is_unharmed(line):
            raise UserError(f"{failure}. {_REPAIR}") from failure
        click.echo(f"The board is updated, but its code must run from RAM for now: {cause}.", err=True)
    else:
        repl.wait_for_micropython(line)


def _is_unharmed(line: Line) -> bool:
    try:
        board = repl.Repl(line)
        board.load_agent()
        linking.table_of(board)
    except UserError:
        return False
    return True


def revive(line: Line, bootloader: Bootloader) -> bool:
    """For a board whose MicroPython has not started properly. Returns whether it now has.

    Its table may have been cut short, or its owner may have started the bootloader by hand.
    """
    click.echo("MicroPython has not started properly; trying the chip's bootloader...")
    line.close()
    found = None
    with contextlib.suppress(UserError):
        found = contents.survey(bootloader)
    if not found or not found.pinned or found.holds is contents.Holds.SOMETHING_ELSE:
        bootloader.leave()
        return False
    table = partitions.read(found.table) if partitions.is_whole(found.table) else list(partitions.STOCK)
    if is_needed(table):
        click.echo("Writing the partition table...")
        try:
            _write(bootloader, found.chip.target, table)
        except UserError as failure:
            raise UserError(f"{failure}. {_REPAIR}") from failure
    else:
        bootloader.leave()
    repl.wait_for_micropython(line)
    return True


def _write(bootloader: Bootloader, target: Target, table: list[partitions.Partition]) -> None:
    bootloader.write(target, {partitions.TABLE_OFFSET: partitions.write(partitions.with_code(table))})
