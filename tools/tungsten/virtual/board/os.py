"""The chip's `os`, on a folder of the host. Every call notices a frame in flight."""

from __future__ import annotations

import os as _host_os

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any


def _on_flash(call: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*args: Any) -> Any:
        hardware.touch_flash(str(args[0]))
        return call(*args)

    return checked


mkdir = _on_flash(_host_os.mkdir)
remove = _on_flash(_host_os.remove)
rmdir = _on_flash(_host_os.rmdir)
stat = _on_flash(_host_os.stat)
# LittleFS replaces the target, which on Windows takes `replace`.
rename = _on_flash(getattr(_host_os, "replace", _host_os.rename))
urandom = _host_os.urandom


def listdir(folder: str = ".") -> list[str]:
    hardware.touch_flash(folder)
    names = _host_os.listdir(folder)
    if folder.endswith("effects"):
        for extra in hardware.effect_folders:
            names += [name for name in _host_os.listdir(extra) if not name.startswith(("test_", "conftest"))]
    return names


def ilistdir(folder: str) -> Iterator[tuple[str, int, int]]:
    for name in listdir(folder):
        hardware.touch_flash(folder)
        yield name, 0, 0


class uname:
    def __init__(self) -> None:
        name = hardware.settings.get("mcu_name", hardware.settings["chip"].upper())
        self.machine = "Virtual module with " + name
