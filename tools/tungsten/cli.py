"""The `tungsten` command. A subcommand is imported only when it is run."""

import importlib
import pkgutil
from typing import Any

import click

from firmware import VERSION
from firmware.text.checks import Invalid
from tungsten import commands
from tungsten.errors import UserError
from tungsten.terminal import escaped


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(
            f"tungsten.commands.{cmd_name.replace('-', '_')}"
        ).command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (Invalid, UserError) as error:
            raise click.ClickException(escaped(str(error))) from error
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(escaped(f"{error.filename}: {error.strerror}")) from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="tungsten")
def main() -> None:
    """An LED effects engine for the ESP32: simulate it, write effects for it, flash it."""
