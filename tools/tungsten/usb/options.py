"""Options that the USB commands share."""

import sys

import click

from tungsten.errors import UserError
from tungsten.stock import variants
from tungsten.stock.targets import TARGETS, plain_name
from tungsten.usb import bootloader

port_option = click.option(
    "--port",
    envvar="TUNGSTEN_PORT",
    metavar="PORT",
    help="A serial port, or any pyserial URL such as socket://host:port. Default: the one board plugged in.",
)
wifi_option = click.option("--wifi", metavar="SSID", help="The 2.4 GHz network to join.")
wifi_password_option = click.option(
    "--wifi-password",
    envvar="TUNGSTEN_WIFI_PASSWORD",
    show_envvar=True,
    help="Asked for if left out. Empty for an open network.",
)
scenes_option = click.option(
    "--scenes", is_flag=True, help="Send the project's scenes too, over any of the same name."
)
baud_option = click.option(
    "--baud", type=click.IntRange(9600), default=460800, show_default=True, help="For esptool."
)
before_option = click.option(
    "--before",
    type=click.Choice(bootloader.BEFORE),
    default="default-reset",
    help="For esptool: the first reset.",
)
after_option = click.option(
    "--after", type=click.Choice(bootloader.AFTER), default="hard-reset", help="For esptool: the last reset."
)


class Chip(click.Choice[str]):
    """Takes a chip's name as printed on it, too: ESP32-S3."""

    def __init__(self) -> None:
        super().__init__(list(TARGETS))

    def normalize_choice(self, choice: object, ctx: click.Context | None) -> str:
        return plain_name(str(choice)).lower().replace("-", "")


class Variant(click.Choice[str]):
    """Takes a variant's name as micropython.org's pages spell it, too: spiram-oct."""

    def __init__(self) -> None:
        super().__init__(variants.NAMES)

    def normalize_choice(self, choice: object, ctx: click.Context | None) -> str:
        return str(choice).upper().replace("-", "_")


def network(ssid: str | None, password: str | None, ask: bool = True) -> dict[str, str] | None:
    if ssid is None:
        source = click.get_current_context().get_parameter_source("wifi_password")
        if source is click.core.ParameterSource.COMMANDLINE:
            raise UserError("--wifi-password needs --wifi, with the network's name")
        return None
    if password is None and ask and sys.stdin.isatty():
        password = click.prompt(f"Password for {ssid}", default="", hide_input=True, show_default=False)
    return {"ssid": ssid, "password": password or ""}
