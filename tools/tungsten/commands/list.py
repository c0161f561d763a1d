import json

import click

from tungsten.client import Client, client_options
from tungsten.terminal import escaped


@click.command()
@client_options
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(client: Client, as_json: bool) -> None:
    """List a board's scenes and playlists."""
    stored = client.get("/api/scenes") | client.get("/api/playlists")
    if as_json:
        click.echo(escaped(json.dumps(stored, ensure_ascii=False)))
        return
    state = client.get("/api/state")
    for kind in ("scene", "playlist"):
        for name in stored[kind + "s"]:
            click.echo(f"{'*' if state[kind] == name else ' '} {kind:8} {escaped(name)}")
