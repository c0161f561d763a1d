"""Watches a board start, and tells the user where to find it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

import click

from tungsten.errors import UserError
from tungsten.usb.line import Line

# Only a silent board uses this up: a crash ends the wait at once.
BOOT_S = 180
# Long enough for the firmware to give up on a network and open its own.
NETWORK_S = 75
SETUP_ADDRESS = "http://192.168.4.1/"


@dataclass
class Startup:
    running: bool = False
    code_runs_from: str | None = None
    address: str | None = None
    setup_network: str | None = None
    errors: list[str] = field(default_factory=list)
    last_lines: deque[str] = field(default_factory=lambda: deque(maxlen=12))
    on_line: Callable[[str], None] = lambda text: None

    def hear(self, line: str) -> None:
        self.last_lines.append(line)
        self.on_line(line)
        # The ROM's chatter can leave noise at the start of a line.
        message = line.partition("tungsten: ")[2]
        if message == "running":
            self.running = True
        elif message.startswith("code runs from "):
            self.code_runs_from = message.removeprefix("code runs from ")
        elif message.startswith("address "):
            self.address = message.removeprefix("address ")
        elif message.startswith("set-up network "):
            self.setup_network = message.removeprefix("set-up network ")
        elif message.startswith("error "):
            self.errors.append(message.removeprefix("error "))

    @property
    def reachable(self) -> bool:
        return bool(self.address or self.setup_network)


def watch(line: Line, on_line: Callable[[str], None] = lambda text: None) -> Startup:
    """Follow a board that has just been reset, until it is running and on a network."""
    startup = Startup(on_line=on_line)
    _hear_until(line, startup, BOOT_S, "running")
    if startup.running and not startup.reachable:
        click.echo("Waiting for Wi-Fi...")
        _hear_until(line, startup, NETWORK_S, "reachable")
    if not startup.running:
        printed = "\n".join("  " + text for text in startup.errors or startup.last_lines if text)
        raise UserError(
            "the engine did not start; `tungsten logs --restart` shows the whole boot"
            + (f". The board printed:\n{printed}" if printed else "")
        )
    return startup


def _hear_until(line: Line, startup: Startup, seconds: float, condition: str) -> None:
    for text in line.lines(seconds):
        startup.hear(text)
        # MicroPython prints its banner when main.py has ended.
        if text.startswith(('Type "help()"', "tungsten: error crashed")):
            startup.running = False
            return
        if getattr(startup, condition):
            return


def confirm(line: Line, secrets: dict[str, str] | None = None) -> None:
    """Wait for the engine and print its address; with `secrets`, one that signs the user in."""
    click.echo("Restarting...")
    startup = watch(line)
    for error in startup.errors:
        click.echo(f"The board reports: {error}", err=True)
    if startup.code_runs_from:
        click.echo(f"The code runs from {startup.code_runs_from}.")
    click.echo("The engine is running.")
    sign_in = f"#token={secrets['token']}" if secrets else ""
    if startup.address:
        click.echo(f"Open {startup.address}{sign_in}")
    elif startup.setup_network:
        password = (
            f"password {secrets['setup_password']}" if secrets else "`tungsten token` shows its password"
        )
        click.echo(f'It is on no Wi-Fi network. Join its own, "{startup.setup_network}" ({password}),')
        click.echo(f"and open {SETUP_ADDRESS}{sign_in}")
    else:
        click.echo("It has not joined Wi-Fi yet; `tungsten logs` shows its address when it does.")
        if secrets:
            click.echo(f"Its token is {secrets['token']}")
