from pathlib import Path

import click

from tungsten.project import config_option, effects_option
from tungsten.usb import bootloader, flashing, options, ports
from tungsten.usb.update import Request


@click.command()
@options.port_option
@click.option(
    "--firmware",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A MicroPython .bin to use instead of downloading the stock one.",
)
@click.option(
    "--variant",
    type=options.Variant(),
    help="Of stock MicroPython: SPIRAM for an ESP32's PSRAM, SPIRAM_OCT for an S3's octal PSRAM. "
    "Default: the one that the chip needs, or that the board has, or GENERIC.",
)
@config_option
@effects_option
@options.scenes_option
@options.wifi_option
@options.wifi_password_option
@click.option("--chip", type=options.Chip(), help="Refuse any other chip. Default: whichever answers.")
@click.option("--erase", is_flag=True, help="Start afresh, without the board's config, scenes and secrets.")
@click.option("--no-copy", is_flag=True, help="Save no copy of what is erased or replaced.")
@click.option("--yes", "-y", is_flag=True, help="Do not ask before changing a board that holds something.")
@click.option("--dry-run", is_flag=True, help="Show the plan; touch neither the board nor the network.")
@options.baud_option
@options.before_option
@options.after_option
def command(
    port: str | None,
    firmware: Path | None,
    variant: str | None,
    config: Path | None,
    effects: Path | None,
    scenes: bool,
    wifi: str | None,
    wifi_password: str | None,
    chip: str | None,
    erase: bool,
    no_copy: bool,
    yes: bool,
    dry_run: bool,
    baud: int,
    before: str,
    after: str,
) -> None:
    """Put MicroPython and Tungsten on a board, and print the address to open."""
    network = options.network(wifi, wifi_password, ask=not dry_run)
    request = Request(config, effects, network, scenes, replace_program=True, copy=not no_copy)
    job = flashing.Job(request, firmware, variant, chip, erase, yes)
    if dry_run:
        found = port or " or ".join(ports.candidates()) or "USB (none is plugged in now)"
        for number, step in enumerate(flashing.describe(job, found), 1):
            click.echo(f"{number}. {step}")
    else:
        job.check()
        flashing.flash(job, bootloader.Bootloader(ports.Port(port), baud, before, after))
