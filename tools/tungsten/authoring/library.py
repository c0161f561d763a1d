"""The effects that are there to play: Tungsten's, and those in a user's own folder."""

import re
import tokenize
from pathlib import Path
from typing import Any

from firmware.engine import catalog
from firmware.text.checks import Invalid
from tungsten.errors import UserError
from tungsten.virtual.rig import own_effects

NAME = re.compile(r"[a-z][a-z0-9_]{0,31}")


def own_files(folder: Path | None) -> list[Path]:
    """The effects in a user's folder. Tests, and files that start with an underscore or a dot, are not."""
    found = sorted(folder.glob("*.py")) if folder else []
    effects = [path for path in found if not path.name.startswith(("test_", "conftest", "_", "."))]
    for path in effects:
        if not NAME.fullmatch(path.stem):
            raise UserError(
                f"{path}: name an effect's file in small letters, digits and _, as in my_effect.py"
            )
    return effects


def read_source(path: Path) -> str:
    """A Python file's text, without the byte-order mark that MicroPython would trip on."""
    try:
        with tokenize.open(path) as file:
            return file.read()
    except (SyntaxError, UnicodeDecodeError) as error:
        raise UserError(f"{path}: save this file as UTF-8") from error


def describe(name: str) -> dict[str, Any]:
    """An effect's description, and the settings that it declares."""
    module = catalog.module(name)
    entry = {"name": name, "about": " ".join((module.__doc__ or "").split("\n\n")[0].split())}
    entry |= {key.lower(): getattr(module, key) for key in ("COLOR", "PALETTE") if hasattr(module, key)}
    return entry | {"params": getattr(module, "PARAMS", {})}


def describe_all(folder: Path | None = None) -> list[dict[str, Any]]:
    """Every effect. One that does not load is listed with its `error`."""
    entries = []
    with own_effects(folder):
        for name in catalog.names():
            try:
                entries.append(describe(name))
            except Invalid as error:
                entries.append({"name": name, "about": "", "params": {}, "error": str(error)})
    return entries
