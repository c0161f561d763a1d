import json
from pathlib import Path

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from firmware.color import palettes
from firmware.text.checks import one_of
from tungsten.authoring import gallery, library
from tungsten.project import config_option, effects_option, load_project


@click.command()
@click.argument("name", required=False)
@config_option
@effects_option
@click.option("--json", "as_json", is_flag=True, help="Print a list of objects.")
@click.option(
    "--gallery",
    "gallery_folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write effects.md into this folder, with a picture of each effect and palette.",
)
def command(
    name: str | None, config: Path | None, effects: Path | None, as_json: bool, gallery_folder: Path | None
) -> None:
    """List the effects and their settings, or just the one named."""
    folder = load_project(config, effects=effects).effects
    entries = library.describe_all(folder)
    if name is not None:
        name = one_of(name.replace("-", "_"), "NAME", "an effect", [entry["name"] for entry in entries])
        entries = [entry for entry in entries if entry["name"] == name]
    if gallery_folder:
        click.echo(f"Wrote {gallery.write(entries, gallery_folder, folder)}")
    elif as_json:
        click.echo(json.dumps(entries, indent=2))
    else:
        table = Table(box=None, pad_edge=False, padding=(0, 1, 1, 1))
        table.add_column("Effect", style="bold", no_wrap=True)
        table.add_column("What it shows")
        table.add_column("Settings, with defaults", overflow="fold")
        for entry in entries:
            settings = "\n".join(f"{key} {text}" for key, text in gallery.settings(entry).items())
            table.add_row(Text(entry["name"]), Text(entry.get("error", entry["about"])), Text(settings))
        console = Console(highlight=False)
        console.print(table)
        console.print("Every effect takes a speed, from 0 to 1000%. Palettes: " + ", ".join(palettes.names()))
