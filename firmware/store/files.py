"""The one way to the flash. Each call first waits for any frame that is in flight."""

import json
import os

from firmware.chip.wire import settle as settle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Where the files that ship with the firmware are.
CODE = __file__.rsplit("firmware", 1)[0]


def read(path: str) -> bytes | None:
    """A file's bytes, or None if there is no such file."""
    settle()
    try:
        with open(path, "rb") as file:
            content: bytes = file.read()
            return content
    except OSError:
        return None


def exists(path: str) -> bool:
    settle()
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def listing(folder: str) -> list[str]:
    settle()
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []


def table(path: str) -> Any:
    """A JSON file that ships with the firmware."""
    return json.loads(read(CODE + "firmware/" + path) or b"")
