from pathlib import Path

import click

from tungsten.project import config_option, effects_option
from tungsten.usb import deploying, options, repl, update
from tungsten.usb.bootloader import Bootloader


@click.command()
@options.port_option
@config_option
@effects_option
@options.scenes_option
@options.wifi_option
@options.wifi_password_option
@click.option("--yes", "-y", is_flag=True, help="Replace another MicroPython program, after saving a copy.")
@click.option("--dry-run", is_flag=True, help="List what would change. The board still restarts.")
@options.baud_option
@options.before_option
@options.after_option
def command(
    port: str | None,
    config: Path | None,
    effects: Path | None,
    scenes: bool,
    wifi: str | None,
    wifi_password: str | None,
    yes: bool,
    dry_run: bool,
    baud: int,
    before: str,
    after: str,
) -> None:
    """Update a board over USB, sending only what changed.

    Its scenes and secrets stay, and so does its config unless --config names a new one.
    """
    network = options.network(wifi, wifi_password, ask=not dry_run)
    request = update.Request(config, effects, network, scenes, replace_program=yes)
    request.project()  # a mistake in it need not stop the lights
    with repl.connect(port) as line:
        if dry_run:
            click.echo("\n".join(deploying.describe(line, request)))
        else:
            deploying.deploy(line, request, Bootloader(line.port, baud, before, after))
