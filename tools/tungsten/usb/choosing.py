"""Which variant of MicroPython `flash` writes: the one asked for, the one needed, or the one that is there."""

import click

from tungsten.errors import UserError
from tungsten.stock import pinning, variants
from tungsten.stock.image import Image
from tungsten.stock.variants import GENERIC, REASONS
from tungsten.usb.bootloader import Chip


def variant_for(chip: Chip, asked: str | None, machine: str | None) -> str:
    """`machine` is what the board's MicroPython calls itself, if it has one."""
    if asked:
        variants.check(chip.target, asked)
        if chip.needs not in (None, asked):
            raise UserError(f"--variant: {_will_not_start(chip, asked)}; leave it out")
    elif chip.needs:
        click.echo(f"It {REASONS[chip.needs]}, so it gets MicroPython's {chip.needs} variant.")
    present = variants.of_machine(chip.target, machine)
    chosen = asked or chip.needs or present or GENERIC
    if chosen == present != GENERIC and not (asked or chip.needs):
        click.echo(f"It keeps MicroPython's {present} variant; --variant changes that.")
    elif machine and chosen != present:
        _warn_of_change(chip, machine, f"the {chosen} variant")
    return chosen


def check_own(chip: Chip, own: Image, machine: str | None) -> None:
    """For an image that the user has given."""
    if chip.needs not in (None, own.variant):
        # A build of the user's own may suit the chip under any name. The stock one is known not to.
        if pinning.is_file(own.target, own.path.read_bytes()):
            raise UserError(f"{_will_not_start(chip, str(own.path))}; leave out --firmware")
        click.echo(f"It {REASONS[str(chip.needs)]}: {own.path} will start only if it is built for that.")
    if machine and machine != own.machine:
        _warn_of_change(chip, machine, str(own.path))


def _will_not_start(chip: Chip, what: str) -> str:
    return f"this chip {REASONS[str(chip.needs)]}, so it needs the {chip.needs} variant, and {what} would not start"


def _warn_of_change(chip: Chip, machine: str, new: str) -> None:
    if present := variants.of_machine(chip.target, machine):
        click.echo(f"Its MicroPython is the {present} variant, and will be replaced by {new}.")
    else:
        click.echo(
            f'Its MicroPython is built for "{machine}", and will be replaced by {new}, which may not find '
            "its PSRAM. --variant chooses another, and `tungsten deploy` keeps it."
        )
