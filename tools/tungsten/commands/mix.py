import dataclasses
import json
from pathlib import Path
from typing import Any

import click

from firmware.config.outputs import read_color
from firmware.config.validate import parts_of
from firmware.led import parts
from firmware.text.checks import whole
from tungsten.color import prediction
from tungsten.project import config_option, load_project


@click.command()
@click.argument("color")
@click.option("--part", help="The LED's name, as `tungsten parts` lists it or as on the reel.")
@config_option
@click.option("--output", "index", default=0, help="Without --part: the config's output to mix for.")
@click.option("--bin", help="The white die's bin.")
@click.option("--white-kelvin", help="The white die's colour temperature, in place of a bin.")
@click.option("--tint", help="Thousandths of Duv: above 0 is greener, below 0 is pinker.")
@click.option("--primaries", help="What RGB colours mean: led (the default) or srgb.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw it: .png, .svg or .pdf.")
@click.option("--json", "as_json", is_flag=True, help="Print one object.")
def command(
    color: str,
    part: str | None,
    config: Path | None,
    index: int,
    plot: Path | None,
    as_json: bool,
    **settings: str | None,
) -> None:
    """Show the drive levels for a colour, and the light that they should give.

    COLOR is 2700K, '#ff8800', orange, 255,136,0 or x,y as in 0.3127,0.3290.
    """
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    if part:
        own = load_project(config).config.get("parts") if config else None
        sheet, output = parts.find(part, "part", given.get("bin"), own), {}
    else:
        checked = load_project(config).config
        index = whole(index, "--output", 0, len(checked["outputs"]) - 1)
        sheet, output = parts_of(checked)[index], checked["outputs"][index]
    output |= read_color(given, "", sheet)
    mix = prediction.predict(sheet, output, prediction.read_color(color))
    if plot:
        from tungsten.color.plot import save_plot  # matplotlib takes a second to import

        save_plot(plot, sheet, output, mix)
    click.echo(json.dumps(dataclasses.asdict(mix), indent=2) if as_json else prediction.report(mix))
