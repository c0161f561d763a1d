import json
import os
from typing import Any

import click

from firmware.text import jsontext
from tungsten.client import Client, client_options, quote
from tungsten.errors import UserError
from tungsten.terminal import escaped


@click.command()
@client_options
@click.argument("settings", nargs=-1, metavar="KEY=VALUE...")
@click.option("--save", metavar="NAME", help="Also store the result as a scene.")
def command(client: Client, settings: tuple[str, ...], save: str | None) -> None:
    """Change a board's light, and print its state.

    For example: tungsten set effect=solid color=2700K brightness=200. A bare `on` or `off` works too.
    """
    state = client.post("/api/state", dict(map(_parse, settings)))
    if save:
        client.put("/api/scenes/" + quote(save), state)
    click.echo(escaped(json.dumps(state, ensure_ascii=False, sort_keys=True)))


def _parse(setting: str) -> tuple[str, Any]:
    if setting in ("on", "off"):
        return "on", setting == "on"
    key, equals, value = setting.partition("=")
    if not equals:
        raise UserError(f"{setting}: write a setting as KEY=VALUE, as in color=2700K")
    # The board reads numbers and flags in quotes, so only structures need parsing.
    return key, jsontext.parse(os.fsencode(value), key) if value[:1] in (
        "[",
        "{",
    ) or value == "null" else value
