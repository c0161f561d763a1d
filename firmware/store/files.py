"""The one way to the flash. Each call first waits for any frame that is in flight."""

import json
import os
import sys

from firmware.chip.wire import settle as settle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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


def load(name: str) -> Any:
    """Import a module for good."""
    if name not in sys.modules:
        settle()
        __import__(name)
    return sys.modules[name]


def borrow(name: str) -> Any:
    """Import a module whose memory, and that of any it brings in, returns when the caller lets go of it."""
    if name in sys.modules:
        return sys.modules[name]
    before = set(sys.modules)
    try:
        return load(name)
    finally:
        forget_all_but(before)


def forget(name: str) -> None:
    if sys.modules.pop(name, None):
        package, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(package), child):
            delattr(sys.modules[package], child)


def table(path: str) -> Any:
    """A JSON file that ships with the firmware. Kept as data, it takes no RAM once it is let go."""
    return json.loads(read(CODE + "firmware/" + path) or b"")


def forget_all_but(names: set[str]) -> None:
    """Let go of our modules imported since `set(sys.modules)` was `names`, except packages.

    Kernels stay too: machine code is never freed, so a second import would leak it.
    """
    for name in set(sys.modules) - names:
        if name.split(".")[0] in ("firmware", "effects") and name[-7:] != "kernels":
            if not hasattr(sys.modules[name], "__path__"):
                forget(name)
