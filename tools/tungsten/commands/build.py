from pathlib import Path

import click

from tungsten.build import files as build
from tungsten.build import runtime
from tungsten.project import config_option, effects_option, load_project
from tungsten.stock import download, image, pinning
from tungsten.stock.targets import TARGETS
from tungsten.usb.options import Chip


@click.command()
@click.option("--chip", type=Chip(), help="Default: the chip of --firmware or of the config, or esp32.")
@click.option(
    "--firmware",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The MicroPython .bin to link for. Default: the stock one, if `flash` has downloaded it.",
)
@config_option
@effects_option
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The folder to write."
)
def command(
    chip: str | None, firmware: Path | None, config: Path | None, effects: Path | None, out: Path
) -> None:
    """Compile the device's whole file tree into a folder."""
    own = image.check(firmware, TARGETS.get(chip or "")) if firmware else None
    project = load_project(config, own.target.name if own else chip, effects)
    target = TARGETS[project.config["chip"]]
    found = own or download.cached(target)
    linked_for = runtime.of_image(found.path.read_bytes()) if found else None
    files = build.write(project, target.arch, linked_for, out)
    size = sum(map(len, files.values()))
    click.echo(f"Built {len(files)} files ({size // 1000} kB) for the {target.label} in {out}")
    if found and linked_for:
        click.echo(f"The code is linked for {found.path}, to run from flash.")
    elif pinning.has_image(target):
        cause = f"{own.path} is not the pinned image" if own else "there is no stock image to link it for"
        click.echo(f"The code will run from RAM: {cause}.")
        click.echo(f"To link it, download {download.url(target)} and pass it with --firmware.")
    else:
        click.echo(f"The code will run from RAM: {pinning.why_ram(target)}.")
