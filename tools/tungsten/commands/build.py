from pathlib import Path

import click

from tungsten.build import files as build
from tungsten.project import config_option, effects_option, load_project
from tungsten.stock.targets import TARGETS
from tungsten.usb.options import Chip


@click.command()
@click.option("--chip", type=Chip(), help="Default: the config's chip, or esp32.")
@config_option
@effects_option
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The folder to write."
)
def command(chip: str | None, config: Path | None, effects: Path | None, out: Path) -> None:
    """Compile the device's whole file tree into a folder."""
    project = load_project(config, chip, effects)
    target = TARGETS[project.config["chip"]]
    files = build.write(project, target.arch, out)
    size = sum(map(len, files.values()))
    click.echo(f"Built {len(files)} files ({size // 1000} kB) for the {target.label} in {out}")
