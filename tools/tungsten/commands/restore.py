from pathlib import Path

import click

from tungsten.terminal import ask, count
from tungsten.usb import backups, options, repartition, repl, startup


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@options.port_option
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
def command(file: Path, port: str | None, yes: bool) -> None:
    """Replace a board's data with a backup's, after saving a copy of what it has now."""
    contents = backups.load(file)
    with repl.connect(port) as line:
        ask(f"Replace the data on {line.port.name} with the {count(len(contents), 'file')} in {file}?", yes)
        with repartition.stopped_with_files(line) as board:
            board.require_tungsten()
            on_board = board.data_files()
            click.echo(f"{count(backups.restore(board, on_board, contents), 'file')} changed.")
        startup.confirm(line)
