import contextlib
import shutil
import tempfile
from pathlib import Path

import click
from rich.progress import Progress

from tungsten.build.tree import build_tree
from tungsten.errors import UserError
from tungsten.soak.broker import Mosquitto
from tungsten.soak.run import BUDGET_MA, Soak
from tungsten.virtual import interpreter


@click.command()
@click.option("--days", type=click.IntRange(4, 365), default=30, show_default=True)
@click.option("--seed", type=int, default=1, show_default=True)
def command(days: int, seed: int) -> None:
    """Run the firmware through virtual days of scene changes, schedules, network drops and power cuts."""
    if not interpreter.find():
        raise UserError("the soak measures MicroPython's heap: put a micropython that has viper on PATH")
    mosquitto = shutil.which("mosquitto")
    if not mosquitto:
        click.echo("Mosquitto is not installed, so MQTT is left out.")
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        tree, data = Path(scratch, "code"), Path(scratch, "flash")
        data.mkdir()
        build_tree(tree, interpreter.architecture())
        interpreter.add_board(tree)
        broker = stack.enter_context(Mosquitto(mosquitto, Path(scratch))) if mosquitto else None
        soak = Soak(tree, data, broker, seed)
        with Progress(transient=True) as progress:
            task = progress.add_task("Days", total=days)
            soak.run(days, lambda: progress.advance(task))
    click.echo(", ".join(f"{count} {what}" for what, count in soak.counts.items()))
    click.echo(f"Peak current: {soak.peak_ma:.1f} of {BUDGET_MA} mA")
    if soak.heaps:
        heaps = soak.heaps
        click.echo(
            f"Live heap on this host: {heaps[0]} bytes at first, {heaps[-1]} at last, {max(heaps)} at most"
        )
    if soak.failures:
        raise UserError("the soak failed: " + "; ".join(soak.failures))
    click.echo("No crash, no lost scene, no pulse out of spec and no frame over the budget.")
