"""Progress bars and questions, for a person at a terminal or for a script's log."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click
from rich.console import Console
from rich.progress import Progress

from tungsten.errors import UserError


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done."""
    if not sys.stdout.isatty():
        click.echo(label + "...")
        yield lambda fraction: None
        return
    with Progress(console=Console()) as bars:
        bar = bars.add_task(label, total=1)
        yield lambda fraction: bars.update(bar, completed=fraction)
        bars.update(bar, completed=1)


def ask(question: str, yes: bool) -> None:
    """Return only if the user agrees, or has agreed beforehand with --yes."""
    try:
        agreed = yes or click.confirm(question)
    except click.Abort:
        click.echo()
        agreed = False
    if not agreed:
        raise UserError("nothing was changed; answer y, or pass --yes, to go ahead")


def printable(raw: bytes) -> str:
    """A line from the board, without the noise and escape codes that would upset a terminal."""
    text = raw.decode("utf-8", "replace")
    return "".join(letter for letter in click.unstyle(text) if letter.isprintable() or letter == "\t")


def escaped(text: str) -> str:
    """Text from a board or a file, with what a terminal would obey written as JSON's escapes."""
    return re.sub("[\0-\b\v-\x1f\x7f-\x9f\u2028-\u202e]", lambda found: f"\\u{ord(found[0]):04x}", text)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
