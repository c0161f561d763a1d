import contextlib
import json
import sys
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress

from firmware.engine import catalog
from tungsten.bench import figures, tables, targets, workloads
from tungsten.bench.board import run
from tungsten.bench.board.broker import Address


def _address(context: click.Context, option: click.Parameter, text: str | None) -> Address | None:
    if text is None:
        return None
    host, colon, port = text.partition(":")
    if not host or colon and not (port.isdecimal() and 0 < int(port) < 65536):
        raise click.BadParameter("give a host, or a host and a port such as 192.168.1.5:1883")
    return host, int(port or 1883)


def _pins(context: click.Context, option: click.Parameter, text: str | None) -> list[int]:
    pins = text.split(",") if text else []
    if not all(pin.strip().isdecimal() for pin in pins):
        raise click.BadParameter("give pin numbers with commas between, such as 5,18,19")
    return [int(pin) for pin in pins]


@click.command()
@click.argument("effects", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option("--quick", is_flag=True, help=f"Measure only at {workloads.PIXELS} pixels.")
@click.option(
    "--board",
    "port",
    metavar="PORT",
    help="Instead, measure gaps, latency and frame rates on a board. It is given back as it was.",
)
@click.option(
    "--only",
    "rows",
    type=click.Choice(run.ROW_NAMES),
    multiple=True,
    help="With --board: just this row. It can be repeated.",
)
@click.option(
    "--board-mqtt",
    "board_broker",
    metavar="HOST[:PORT]",
    callback=_address,
    help="A broker with no login, for the rows that need one. Home Assistant would find a light on it.",
)
@click.option(
    "--board-pins",
    "more_pins",
    metavar="A,B,C",
    callback=_pins,
    help="More pins that are safe to send pixels on, if the board's config has fewer than four.",
)
@click.option(
    "--board-url", "url", metavar="URL", help="Where the board's HTTP answers, if not at its address."
)
@click.option(
    "--mqtt",
    "our_broker",
    metavar="HOST[:PORT]",
    callback=_address,
    help="That broker as this computer reaches it, if not as the board does.",
)
def command(effects: tuple[str, ...], as_json: bool, quick: bool, port: str | None, **for_board: Any) -> None:
    """Measure what frames cost, for every effect or for the EFFECTS named."""
    names = list(dict.fromkeys(catalog.find(name, "effect") for name in effects)) or catalog.names()
    if not port and any(for_board.values()):
        raise click.UsageError("--only, --mqtt and the --board-… options need --board PORT")
    if for_board["our_broker"] and not for_board["board_broker"]:
        raise click.UsageError("--mqtt needs --board-mqtt, which is the broker as the board reaches it")
    if port:
        options = run.Options(for_board.pop("rows") or run.ROW_NAMES, names, **for_board)
        # Only the figures go to the standard output.
        with contextlib.redirect_stdout(sys.stderr):
            found = run.measure(port, options, lambda step: click.echo(step + "...", err=True))
    else:
        found = _on_the_host(names, quick)
    if as_json:
        click.echo(json.dumps(found, indent=2))
    else:
        Console().print(*(tables.on_board if port else tables.benchmark)(found), sep="\n")
    if found.get("failed"):
        raise click.ClickException("some rows failed: " + ", ".join(each["row"] for each in found["failed"]))


def _on_the_host(effects: list[str], quick: bool) -> figures.Figures:
    errors = Console(stderr=True)
    with Progress(console=errors, transient=True, disable=not errors.is_terminal) as progress:
        task = progress.add_task("Measuring", total=1)
        sizes = () if quick else workloads.SIZES
        found = figures.gather(effects, sizes, lambda share: progress.update(task, completed=share))
    return found | {"targets": targets.check(found)}
