"""The one way to the flash. Each call first waits for any frame that is in flight."""

import json
import os

from micropython import const

from firmware.chip import code
from firmware.chip.wire import settle as settle

try:
    import vfs
except ImportError:
    vfs = None  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

CODE = code.FOLDER

# In a full folder, LittleFS takes about a millisecond over each name.
_NAMES_A_PAUSE = const(6)

# What `scenes` has found in each folder. None where there is no memory to spare for that.
remembered: dict[str, tuple[bytes, ...]] | None = None


def read(path: str) -> bytes | None:
    """A file's bytes, or None if there is no such file."""
    settle(for_long=True)
    try:
        with open(path, "rb") as file:
            content: bytes = file.read()
            return content
    except OSError:
        return None


def exists(path: str) -> bool:
    settle()
    return _is_there(path)


def is_shipped(path: str) -> bool:
    """Whether the code holds this file. Its file system waits for the wire itself, if it needs the flash."""
    return _is_there(CODE + path)


def _is_there(path: str) -> bool:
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


def long_listing(folder: str) -> Iterator[str]:
    """A folder's names, in no order. They are read a few at a time, each lot in a pause between frames."""
    settle()
    try:
        entries = os.ilistdir(folder)
        while names := [entry[0] for _, entry in zip(range(_NAMES_A_PAUSE), entries)]:
            yield from names
            settle()
    except OSError:
        return


def is_littlefs() -> bool:
    """As it is on every board that `tungsten flash` has set up."""
    return vfs is not None and any(isinstance(mounted, vfs.VfsLfs2) for mounted, _ in vfs.mount())


def table(path: str) -> Any:
    """A JSON file that ships with the firmware."""
    return json.loads(read(CODE + "firmware/" + path) or b"")
