from pathlib import Path

import click

from tungsten.build import layout
from tungsten.project import config_option, effects_option
from tungsten.usb import options, repl, startup, update


@click.command()
@options.port_option
@config_option
@effects_option
@options.scenes_option
@options.wifi_option
@options.wifi_password_option
@click.option("--yes", "-y", is_flag=True, help="Replace another MicroPython program, after saving a copy.")
@click.option("--dry-run", is_flag=True, help="List what would change. The board still restarts.")
def command(
    port: str | None,
    config: Path | None,
    effects: Path | None,
    scenes: bool,
    wifi: str | None,
    wifi_password: str | None,
    yes: bool,
    dry_run: bool,
) -> None:
    """Update a board over USB, sending only what changed.

    Its scenes and secrets stay, and so does its config unless --config names a new one.
    """
    network = options.network(wifi, wifi_password, ask=not dry_run)
    request = update.Request(config, effects, network, scenes, replace_program=yes)
    request.project()  # a mistake in it need not stop the lights
    with repl.connect(port) as line:
        with repl.stopped(line) as board:
            on_board = board.files()
            if dry_run:
                steps = update.plan(board, on_board, request)
                listing = [f"send {path}" for path in steps.writes] + [
                    f"remove {path}" for path in steps.removals
                ]
                click.echo("\n".join([*listing, steps.summary()]))
                return
            steps = update.apply(board, on_board, request)
        # Secrets are shown only when they are new.
        startup.confirm(line, steps.secrets if layout.SECRETS in steps.writes else None)
