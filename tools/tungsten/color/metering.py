"""Lights one die at a time on a board, and asks for the meter's reading of it."""

import contextlib
import dataclasses
import time
from typing import Any

import click

from firmware.config.validate import parts_of
from firmware.text.checks import Invalid
from tungsten.client import Client
from tungsten.color.calibration import Subject, merge
from tungsten.color.readings import DIE_NAMES, Reading, parse_typed
from tungsten.config.review import supplies
from tungsten.errors import UserError

# The light goes back to what it was after this long, even if the command is killed.
_LIT_MS = 30 * 60_000
_WAIT_S = 10


def unlimited_level(config: dict[str, Any], index: int) -> int:
    """The highest level at which any one die stays clear of the limiter, which would spoil the ratios."""
    parts = parts_of(config)
    for supply in supplies(config):
        if index in supply["outputs"]:
            full = sum(
                max(parts[at]["milliamps"].values()) * config["outputs"][at]["count"]
                for at in supply["outputs"]
            )
            level = min(int(255 * 0.9 * (supply["budget"] - supply["idle"]) / full), 255)
            if level < 1:
                raise UserError(
                    f"{supply['field']}: {supply['budget']} mA is too little to light a die evenly"
                )
            return level
    return 255


def _light(client: Client, subject: Subject, die: str, level: int) -> None:
    color = [level * (each == die) for each in "rgbw"]
    plain = {"effect": "solid", "color": color, "zones": None, "layers": None, "on": True, "brightness": 255}
    client.post("/api/state", plain | {"transition_ms": 0, "duration_ms": _LIT_MS})
    output = subject.board_config["outputs"][subject.index]
    expected = bytes(level * (each == die) for each in output["order"].lower()).hex() * output["count"]
    deadline = time.monotonic() + _WAIT_S
    while client.get("/api/frame")["outputs"][subject.index : subject.index + 1] != [expected]:
        if time.monotonic() > deadline:
            cause = (
                "it is limiting the current"
                if client.get("/api/status")["limited"]
                else "is a stream playing?"
            )
            raise UserError(f"the board does not show {DIE_NAMES[die]} alone: {cause}")
        time.sleep(0.05)


def ask(subject: Subject) -> dict[str, Reading]:
    """A reading for each die that is not skipped. A refused one is asked for again."""
    client = subject.client
    level = unlimited_level(subject.board_config, subject.index) if client else 255
    if not client:
        click.echo("With no --host or --token nothing is lit: read each die alone, all at the same level.")
    elif len(subject.board_config["outputs"]) > 1:
        click.echo(f"Every output will light: let the meter see only output {subject.index}.")
    click.echo("Keep the meter still. Type x, y and the intensity in any unit, or Enter to skip a die.")
    readings = {}
    try:
        for die in subject.letters:
            if client:
                _light(client, subject, die, level)
            if reading := _prompt(subject, die, level):
                readings[die] = reading
    finally:
        if client:
            with contextlib.suppress(UserError):
                client.post("/api/state", {"transition_ms": 0})
    return readings


def _prompt(subject: Subject, die: str, level: int) -> Reading | None:
    name = DIE_NAMES[die]
    lit = f", lit at {level}" if subject.client else ""
    while line := click.prompt(name.title() + lit, "", show_default=False).strip():
        try:
            reading = parse_typed(line, name)
            if reading.point:
                subject.checked({"calibration": merge(subject.part, {}, {die: Reading(reading.point, None)})})
        except Invalid as error:
            click.echo(error, err=True)
            continue
        if reading.intensity and reading.in_mcd:
            return dataclasses.replace(reading, intensity=reading.intensity * 255 / level)
        return reading
    return None
