"""Brings a board's files up to date with a project."""

import contextlib
import json
import urllib.parse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from firmware.config import services
from firmware.config.validate import validate
from firmware.store import scenes
from firmware.text.checks import Invalid, fields
from firmware.text.naming import composed
from tungsten.build import files as build
from tungsten.build import layout
from tungsten.build.runtime import Runtime
from tungsten.config.review import pin_warnings
from tungsten.config.timezones import with_rule
from tungsten.errors import UserError
from tungsten.paths import DEVICE_ROOT
from tungsten.project import Project, load_project
from tungsten.stock.targets import TARGETS
from tungsten.terminal import count, progress
from tungsten.usb import backups, keys
from tungsten.usb.repl import Repl, digest


@dataclass(frozen=True)
class Request:
    """What the user asked for. A board's own config is replaced only if `config` is named."""

    config: Path | None = None
    effects: Path | None = None
    wifi: dict[str, str] | None = None
    scenes: bool = False
    replace_program: bool = False
    copy: bool = True

    def project(self, chip: str | None = None) -> Project:
        """The project, checked for `chip`. Until that is known, any chip that suits its pins will do."""
        if self.wifi:
            services.read({"wifi": self.wifi})
        try:
            return load_project(self.config, chip, self.effects)
        except (Invalid, UserError):
            for other in () if chip else TARGETS:
                with contextlib.suppress(Invalid, UserError):
                    return load_project(self.config, other, self.effects)
            raise


@dataclass
class Plan:
    writes: dict[str, bytes]
    removals: list[str]
    # Files that this overwrites or removes, and that no build could bring back.
    at_risk: list[str]
    secrets: dict[str, str]

    def summary(self) -> str:
        size = sum(map(len, self.writes.values()))
        files = count(len(self.writes), "file")
        return f"{files} to send ({size / 1000:.1f} kB), {len(self.removals)} to remove"


def plan(board: Repl, on_board: dict[str, str], request: Request, runtime: Runtime | None) -> Plan:
    arch = board.arch()
    sends_config = request.config is not None or layout.CONFIG not in on_board
    # A config that stays on this computer need not suit the board's chip.
    project = request.project(board.target.name if sends_config else None)
    warn_of_pins(project.config if sends_config else _stored_config(board, on_board))
    wanted = build.code(arch, project.effects, runtime)
    removals = [path for path in on_board if layout.in_code_folder(path) and path not in wanted]

    if request.scenes or sends_config:
        wanted |= _scenes(project, on_board, replace=request.scenes)
    if sends_config or request.wifi:
        wanted |= _config(board, on_board, project if sends_config else None, request.wifi)
    secrets, secrets_file = keys.complete(board, on_board)
    wanted |= secrets_file

    changed = sorted((path for path in wanted if on_board.get(path) != digest(wanted[path])), key=_turn)
    replaced = [path for path in changed + removals if path in on_board]
    ours = layout.SCRIPTS if layout.is_tungsten(on_board) else ()
    at_risk = [path for path in replaced if not layout.is_rebuildable(path) and path not in ours]
    if "boot.py" in at_risk and _only_comments(board.read("boot.py", on_board["boot.py"])):
        at_risk.remove("boot.py")
    return Plan({path: wanted[path] for path in changed}, removals, at_risk, secrets)


def _scenes(project: Project, on_board: dict[str, str], replace: bool) -> dict[str, bytes]:
    """The files to send. A scene keeps the spelling that the board has, and starters only fill spare room."""
    stored = [path for path in on_board if path.startswith("scenes/") and path.endswith(".json")]
    spellings = {_scene_name(path): path for path in stored}
    own = project.own_scenes()
    room = max(scenes.MAX_STORED - len(stored), 0)
    if (lacking := len(own.keys() - spellings.keys()) - room) > 0:
        raise UserError(
            f"a board stores at most {scenes.MAX_STORED} scenes, and this one has {len(stored)}; "
            f"delete {lacking}, there or in scenes/"
        )
    built = {
        _scene_name(path): (path, data) for path, data in build.data(project).items() if path != layout.CONFIG
    }
    files = {}
    for name in sorted(built, key=lambda name: name not in own):
        path, content = built[name]
        if name in spellings:
            if replace:
                files[path if path in on_board else spellings[name]] = content
        elif room:
            files[path] = content
            room -= 1
    return files


def _scene_name(path: str) -> str:
    return composed(urllib.parse.unquote(Path(path).stem))


def warn_of_pins(config: dict[str, Any] | None) -> None:
    for warning in pin_warnings(config) if config else ():
        click.echo(f"Warning: {warning}", err=True)


def _stored_config(board: Repl, on_board: dict[str, str]) -> dict[str, Any] | None:
    """None if it is not valid, which the board reports as it starts."""
    try:
        config = with_rule(keys.stored_object(board, on_board, layout.CONFIG))
        return validate(config, board.target.name, is_stored=True)
    except Invalid:
        return None


def _turn(path: str) -> tuple[bool, ...]:
    """The image goes first and the scripts last: an install cut short is Tungsten's, and starts nothing."""
    return path == "main.py", path == "boot.py", path != layout.IMAGE


def _config(
    board: Repl, on_board: dict[str, str], project: Project | None, wifi: dict[str, str] | None
) -> dict[str, bytes]:
    """The project's config, or else the board's, with the Wi-Fi settings that should apply."""
    stored = keys.stored_object(board, on_board, layout.CONFIG)
    if project is None and not stored:
        raise UserError("the board's config.json is damaged; send a new one with --config")
    config = json.loads(build.data(project)[layout.CONFIG]) if project else dict(stored)
    # A config with no network in it must not take the board off the one that it is on.
    joined = _pop_wifi(dict(stored))
    if network := wifi or _pop_wifi(config) or joined:
        _pop_wifi(config)
        config["wifi"] = joined if _only_names(network, joined) else network
    return {} if config == stored else {layout.CONFIG: json.dumps(config).encode()}


def _only_names(network: object, joined: object) -> bool:
    """Whether it is the network that the board has, with the password left out."""
    try:
        new, old = fields(network, "wifi"), fields(joined, "wifi")
    except Invalid:
        return False
    return new.get("password") is None and new.get("ssid") == old.get("ssid")


def _pop_wifi(config: dict[str, object]) -> object:
    """Keys may be typed in any letter case."""
    return next((config.pop(key) for key in list(config) if key.strip().lower() == "wifi"), None)


def _only_comments(script: bytes) -> bool:
    """True of the boot.py that MicroPython writes for itself."""
    return all(line.lstrip().startswith(b"#") for line in script.splitlines() if line.strip())


def _is_own_effect(path: str) -> bool:
    """False of a built-in effect, which an older board keeps as a file but which lives on in the image."""
    return path.startswith("effects/") and not (DEVICE_ROOT / path).with_suffix(".py").exists()


def apply(board: Repl, on_board: dict[str, str], request: Request, runtime: Runtime | None) -> Plan:
    steps = plan(board, on_board, request, runtime)
    if not request.replace_program and any(path in layout.SCRIPTS for path in steps.at_risk):
        raise UserError(
            "the board runs another MicroPython program; pass --yes to save a copy of it and replace it"
        )
    if steps.at_risk and request.copy:
        backups.save_before_change(board, on_board, steps.at_risk)
    if not steps.writes and not steps.removals:
        click.echo("The board is up to date.")
        return steps
    replaces_image = layout.IMAGE in steps.writes and layout.IMAGE in on_board
    if replaces_image and board.fits_only_without(layout.IMAGE, steps.writes):
        click.echo("There is no room for two copies of the code, so the old one goes first.")
        board.change({}, [layout.IMAGE], lambda fraction: None)
    with progress(steps.summary()) as show:
        board.change(steps.writes, steps.removals, show)
    if gone := [Path(path).stem for path in steps.removals if _is_own_effect(path)]:
        click.echo(f"Removed effects that are not in this project: {', '.join(gone)} (see --effects).")
    if layout.CONFIG in on_board and request.config is None:
        click.echo("The board keeps its own config; --config replaces it.")
    return steps
