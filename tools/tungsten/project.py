"""A user's project: a config file, with optional `effects/` and `scenes/` folders beside it."""

import contextlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from firmware.config.validate import validate
from firmware.store import files
from firmware.store import scenes as shelf
from firmware.text import jsontext
from firmware.text.checks import Invalid
from tungsten.config.timezones import posix_timezone as posix_timezone
from tungsten.config.timezones import with_rule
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
        """The user's scenes, checked, and as many starter scenes as there is then room for, by name."""
        scenes = self.own_scenes()
        starters = [item for item in files.table("control/starter.json").items() if item[0] not in scenes]
        return dict(starters[: shelf.MAX_STORED - len(scenes)]) | scenes

    def own_scenes(self) -> dict[str, dict[str, Any]]:
        folder = _home(self.path) / "scenes"
        # A Mac leaves a ._ file beside each one that it copies.
        paths = sorted(path for path in folder.glob("*.[jJ][sS][oO][nN]") if not path.name.startswith("._"))
        if len(paths) > shelf.MAX_STORED:
            raise UserError(f"{folder} holds {len(paths)} scenes; a board stores at most {shelf.MAX_STORED}")
        scenes: dict[str, dict[str, Any]] = {}
        director = Rig(self.raw).director
        for path in paths:
            scene = read_json(path)
            try:
                name = shelf.check_name("scene", path.stem, is_stored=False)
                if name in scenes:
                    raise Invalid(f"another file there is the scene {name} too; rename one")
                with own_effects(self.effects):
                    scenes[name] = director.check_scene(scene)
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
    raw = with_rule(read_json(config)) if config else json.loads(json.dumps(DEFAULT_CONFIG))
    checked = validate(raw, chip)
    if chip:
        raw = {key: value for key, value in raw.items() if key.strip().lower() != "chip"} | {"chip": chip}
    if effects is None:
        folders = [home / "effects" for home in (_home(config), Path.cwd()) if home != DEVICE_ROOT]
        effects = next((folder for folder in folders if folder.is_dir()), None)
    return Project(config, raw, checked, effects.resolve() if effects else None)
