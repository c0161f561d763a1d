from pathlib import Path

import click

from tungsten.errors import UserError
from tungsten.terminal import count
from tungsten.usb import backups, options, repartition, repl


@click.command()
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@options.port_option
def command(file: Path | None, port: str | None) -> None:
    """Save a board's config, scenes, playlists, schedule and secrets in a zip FILE."""
    file = file or backups.new_path(".zip", Path())
    if file.exists():
        raise UserError(f"{file} is there already; choose another name")
    with repl.connect(port) as line, repartition.stopped_with_files(line) as board:
        on_board = board.data_files()
        if not on_board:
            raise UserError("the board has no Tungsten data to save")
        saved = backups.save(board, on_board, on_board, file)
    click.echo(f"Saved {count(saved, 'file')} in {file}. Keep it private: it holds the board's passwords.")
