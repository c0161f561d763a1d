import click

from tungsten.client import Client, client_options
from tungsten.terminal import escaped


@click.command()
@client_options
@click.argument("name")
@click.option("--playlist", is_flag=True, help="NAME is a playlist.")
@click.option(
    "--for", "seconds", type=click.FloatRange(0, min_open=True), help="Go back after this many seconds."
)
def command(client: Client, name: str, playlist: bool, seconds: float | None) -> None:
    """Play a stored scene on a board."""
    if playlist and seconds:
        raise click.UsageError("--for is for scenes; a playlist has its own durations")
    timed = {"duration_ms": round(seconds * 1000)} if seconds else {}
    client.post("/api/state", {"playlist" if playlist else "scene": name, "restart": True, **timed})
    click.echo(f"Playing {escaped(name)}")
