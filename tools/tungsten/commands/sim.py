import contextlib
import copy
import signal
import tempfile
import time
import urllib.parse
from pathlib import Path

import click
from rich.console import Console
from rich.live import Live

from firmware.config import fitting
from firmware.config.board import usual
from firmware.store import secrets, storage
from tungsten.build.tree import build_tree
from tungsten.errors import UserError
from tungsten.project import Project, config_option, effects_option, load_project
from tungsten.virtual import interpreter
from tungsten.virtual.ports import free_port, require_free
from tungsten.virtual.reloading import Reloader
from tungsten.virtual.simulator import Simulator
from tungsten.virtual.strip_view import StripView

DEFAULT_PORT = 8080


@click.command()
@config_option
@effects_option
@click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    help="The board's flash, kept between runs.  [default: a temporary folder]",
)
@click.option(
    "--port", type=click.IntRange(0, 65535), help=f"On 127.0.0.1.  [default: {DEFAULT_PORT}, if free]"
)
@click.option(
    "--token", envvar="TUNGSTEN_TOKEN", help="The API's token.  [default: the flash's, or a new one]"
)
@click.option("--scene", help="A stored scene to start with.")
def command(
    config: Path | None,
    effects: Path | None,
    data: Path | None,
    port: int | None,
    token: str | None,
    scene: str | None,
) -> None:
    """Run the firmware on a virtual board, and show its LEDs. Your effects reload as you save them."""
    if token is not None and not (
        token and token.isascii() and token.isprintable() and not set(" ,") & set(token)
    ):
        raise UserError("--token: use ASCII letters, digits and punctuation, with no spaces or commas")
    # A flash that has its own config keeps it, sound or not, unless --config says otherwise.
    keeps_config = config is None and data is not None and (data / "config.json").exists()
    project = load_project(config, effects=effects)
    console = Console(highlight=False, soft_wrap=True, markup=False)
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    with tempfile.TemporaryDirectory(prefix="tungsten-") as scratch, contextlib.suppress(KeyboardInterrupt):
        tree, flash = Path(scratch, "code"), (data or Path(scratch, "flash")).resolve()
        _prepare_flash(flash, None if keeps_config else project, token)
        if not interpreter.find():
            console.print(
                "No MicroPython with viper here, so the firmware runs on CPython: slower, same bytes."
            )
        if not keeps_config and fitting.trim(copy.deepcopy(project.config), usual(project.config["chip"])):
            needed = fitting.with_psram(project.config["chip"])
            console.print(f"This config needs {needed}. The virtual board has PSRAM.")
        build_tree(tree, interpreter.architecture() if interpreter.find() else None)
        interpreter.add_board(tree)
        simulator = Simulator(tree, flash, _choose_port(port))
        simulator.on_log = console.print
        reloader = Reloader(project.effects, simulator, console.print)
        reloader.copy_changes()
        try:
            simulator.start()
            if scene:
                simulator.client.post("/api/state", {"scene": scene})
            runtime = "MicroPython" if simulator.micropython else "CPython"
            link = f"{simulator.url}/#token={urllib.parse.quote(simulator.token)}"
            console.print(f"Running on {runtime}. Open {link}  (Ctrl-C stops it)")
            _watch(simulator, reloader, console)
        finally:
            simulator.stop()


def _watch(simulator: Simulator, reloader: Reloader, console: Console) -> None:
    view = Live(StripView(simulator), console=console, refresh_per_second=20)
    with view if console.is_terminal else contextlib.nullcontext():
        while simulator.running:
            time.sleep(0.2)
            reloader.play_changes()
    raise UserError("the virtual board stopped; its last words are above")


def _choose_port(wanted: int | None) -> int:
    port = DEFAULT_PORT if wanted is None else wanted
    try:
        require_free(port)
    except OSError as error:
        if wanted is None:
            return free_port()
        raise UserError(f"--port: cannot listen on {wanted} ({error.strerror}); choose another") from error
    return port or free_port()


def _prepare_flash(flash: Path, project: Project | None, token: str | None) -> None:
    if project and not (flash / "scenes").exists():
        project.write_data(flash)
    elif project:
        project.write_config(flash)
    with contextlib.chdir(flash):
        keys = secrets.load()
        if token:
            storage.save("secrets.json", keys | {"token": token})
