"""A user's project: a config file, with optional `effects/` and `scenes/` folders beside it."""

import contextlib
import importlib.resources
import json
import zoneinfo
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from firmware.config.validate import validate
from firmware.store import files
from firmware.store import scenes as shelf
from firmware.text import jsontext
from firmware.text.checks import Invalid, unknown
from tungsten.errors import UserError
from tungsten.paths import DEVICE_ROOT
from tungsten.virtual.rig import Rig, own_effects

DEFAULT_CONFIG = {
    "version": 1,
    "name": "desk",
    "max_milliamps": 2000,
    "outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 60}],
}

config_option = click.option(
    "--config",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The config file.  [default: ./config.json, or else 60 RGBW pixels on pin 4]",
)
effects_option = click.option(
    "--effects",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of your own effects.  [default: effects/, beside the config or here]",
)


def read_json(path: Path) -> Any:
    """A JSON file, however it was saved. Errors name the file and the line."""
    return jsontext.parse(path.read_bytes(), str(path))


@dataclass
class Project:
    path: Path | None  # None for the built-in config
    raw: dict[str, Any]
    config: dict[str, Any]
    effects: Path | None

    def scenes(self) -> dict[str, dict[str, Any]]:
        """The starter scenes and the user's, checked, by name."""
        scenes: dict[str, dict[str, Any]] = files.table("control/starter.json")
        director = Rig(self.raw).director
        for path in sorted((_home(self.path) / "scenes").glob("*.json")):
            scene = read_json(path)
            try:
                shelf.path("scene", path.stem)
                with own_effects(self.effects):
                    scenes[path.stem] = director.check_scene(scene)
            except Invalid as error:
                raise UserError(f"{path}: {error}") from error
        return scenes

    def write_config(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        stored = folder / "config.json"
        if not (self.path and stored.exists() and stored.samefile(self.path)):
            stored.write_text(json.dumps(self.raw, ensure_ascii=False), encoding="utf-8")

    def write_data(self, folder: Path) -> None:
        """Write the config and the scenes as the device stores them."""
        scenes = self.scenes()
        self.write_config(folder)
        with contextlib.chdir(folder):
            for name, scene in scenes.items():
                shelf.put("scene", name, scene)


def _home(config: Path | None) -> Path:
    return config.resolve().parent if config else Path.cwd()


def load_project(config: Path | None, chip: str | None = None, effects: Path | None = None) -> Project:
    if config is None and Path("config.json").is_file():
        config = Path("config.json")
    raw = read_json(config) if config else json.loads(json.dumps(DEFAULT_CONFIG))
    if isinstance(raw, dict):
        for key, value in raw.items():
            if key.strip().lower() == "timezone" and isinstance(value, str):
                raw[key] = posix_timezone(value)
    checked = validate(raw, chip)
    if chip:
        raw = {key: value for key, value in raw.items() if key.strip().lower() != "chip"} | {"chip": chip}
    if effects is None:
        folders = [home / "effects" for home in (_home(config), Path.cwd()) if home != DEVICE_ROOT]
        effects = next((folder for folder in folders if folder.is_dir()), None)
    return Project(config, raw, checked, effects.resolve() if effects else None)


def posix_timezone(name: str) -> str:
    """The rule for a name such as Europe/Berlin, since the device has no zone database. A rule passes through."""
    if "/" not in name.split(",")[0]:
        return name
    known = {zone.lower(): zone for zone in zoneinfo.available_timezones()}
    if name.strip().lower() not in known:
        raise unknown("timezone", name, "a known time zone", known.values())
    zone = importlib.resources.files("tzdata.zoneinfo").joinpath(known[name.strip().lower()])
    return zone.read_bytes().split(b"\n")[-2].decode()
