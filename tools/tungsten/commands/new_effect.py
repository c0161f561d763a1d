from pathlib import Path

import click

from tungsten.authoring import scaffold
from tungsten.project import config_option


@click.command()
@click.argument("name")
@config_option
@click.option(
    "--effects",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where to put it.  [default: effects/, beside the config or here]",
)
def command(name: str, config: Path | None, effects: Path | None) -> None:
    """Start an effect of your own, with its test."""
    if config and not config.is_file():
        raise click.BadParameter(f"{config} does not exist", param_hint="--config")
    effect, test = scaffold.new_effect(name, effects or (config.parent if config else Path()) / "effects")
    click.echo(f"Wrote {effect} and {test}.")
    options = f" --config {config}" * bool(config) + f" --effects {effects}" * bool(effects)
    click.echo(f"Watch it:  tungsten sim{options}   (choose {effect.stem}; it reloads when you save)")
    click.echo(f"Test it:   pytest {test}")
