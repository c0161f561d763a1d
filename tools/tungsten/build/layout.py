"""Which of a board's files are the user's data, and which are Tungsten's code."""

import re
from collections.abc import Container
from pathlib import Path

from firmware.chip import image

CONFIG = "config.json"
SECRETS = "secrets.json"
SCRIPTS = ("boot.py", "main.py")
IMAGE = image.NAME
# They hold the image's loader and a project's own effects; on an older board, a file for every module.
CODE_FOLDERS = ("firmware", "effects", "microdot")
# A tree that has any of these is Tungsten's.
LANDMARKS = (IMAGE, "firmware/chip/loader.mpy", "firmware/app.mpy")

_DATA = re.compile(
    r"((config|secrets|state|schedule|wled-presets)|(scenes|playlists)/[^/\\]+)\.json(\.damaged)?"
)


def is_tungsten(paths: Container[str]) -> bool:
    return any(landmark in paths for landmark in LANDMARKS)


def is_data(path: str) -> bool:
    return bool(_DATA.fullmatch(path))


def in_code_folder(path: str) -> bool:
    return "/" in path and path.split("/")[0] in CODE_FOLDERS


def is_rebuildable(path: str) -> bool:
    """Whether a file only ever comes from a build. Source in a code folder was put there by hand."""
    return path == IMAGE or in_code_folder(path) and not path.endswith(".py")


def read_folder(folder: Path) -> dict[str, bytes]:
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
