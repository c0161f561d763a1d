"""Copies of a board's files, as zip archives that only their owner can read."""

import itertools
import os
import time
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

import click
import platformdirs

from firmware.config.validate import validate
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields
from tungsten.build import layout
from tungsten.config.timezones import with_rule
from tungsten.errors import UserError
from tungsten.terminal import count, progress
from tungsten.usb.repl import Repl, digest

_LARGEST = 16 << 20  # the biggest flash that a board can have


def reserve(path: Path) -> Path:
    """Create an empty private file: a copy holds the Wi-Fi password and the token."""
    os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    return path


def new_path(suffix: str, folder: Path | None = None) -> Path:
    """A name that is not taken, by default in the folder for automatic copies."""
    folder = folder or platformdirs.user_data_path("tungsten") / "backups"
    folder.mkdir(parents=True, exist_ok=True)
    stem = time.strftime("tungsten-%Y%m%d-%H%M%S")
    names = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in itertools.count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def save(board: Repl, on_board: dict[str, str], paths: Iterable[str], out: Path) -> int:
    """Returns how many files were saved. `out` appears only once they have all been read."""
    contents = {path: board.read(path, on_board[path]) for path in sorted(paths)}
    with zipfile.ZipFile(reserve(out), "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in contents.items():
            archive.writestr(path, content)
    return len(contents)


def save_before_change(board: Repl, on_board: dict[str, str], also: Iterable[str] = ()) -> None:
    """Keep a copy of all the board's data, so that restoring it undoes the change."""
    if paths := {*filter(layout.is_data, on_board), *also}:
        out = new_path(".zip")
        saved = save(board, on_board, paths, out)
        click.echo(f"Saved a copy of {count(saved, 'file')} from the board in {out}")


def load(path: Path) -> dict[str, bytes]:
    """The data files in a backup, each checked to be a JSON object."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if layout.is_data(entry.filename)]
            if sum(entry.file_size for entry in entries) > _LARGEST:
                raise UserError(f"{path} holds more than would fit on a board")
            contents = {entry.filename: archive.read(entry) for entry in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise UserError(f"{path} is not a whole zip file; give one that `tungsten backup` wrote") from error
    if not contents:
        raise UserError(f"{path} has no config.json, scenes or other Tungsten data at its top level")
    for name, content in contents.items():
        if name.endswith(".json"):
            fields(jsontext.parse(content, f"{path}: {name}"), f"{path}: {name}")
    return contents


def restore(board: Repl, on_board: dict[str, str], contents: dict[str, bytes]) -> int:
    """Make the board's data the same as a backup's. Returns how many files that changed."""
    if layout.CONFIG in contents:
        try:
            config = with_rule(jsontext.parse(contents[layout.CONFIG], layout.CONFIG))
            validate(config, board.target.name, is_stored=True)
        except Invalid as error:
            raise UserError(f"the backup's config does not suit this board: {error}") from error
    # A backup without a config or secrets must not leave the board dark or lock its owner out.
    kept = {layout.CONFIG, layout.SECRETS, *contents}
    removals = [path for path in on_board if path not in kept]
    writes = {path: content for path, content in contents.items() if on_board.get(path) != digest(content)}
    if writes or removals:
        save_before_change(board, on_board)
        with progress("Restoring") as show:
            board.change(writes, removals, show)
    return len(writes) + len(removals)
