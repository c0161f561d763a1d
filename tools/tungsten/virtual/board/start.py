"""Boots the virtual board: connects to the simulator, then runs `boot.py` and `main.py`."""

from __future__ import annotations

import gc
import json
import os

from . import hardware
from .link import Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def connect() -> Link:
    hardware.power_on(json.loads(os.getenv("TUNGSTEN_BOARD") or "{}"))
    link = Link(hardware.settings["link"])
    hardware.emit, hardware.announce = link.emit, link.announce
    return link


def on_micropython() -> None:
    from . import install

    link = connect()
    install.modules()
    install.idle_loop(link.serve)
    collector: Any = gc
    collector.collect()
    link.announce("board_heap", collector.mem_alloc())
    for script in ("boot.py", "main.py"):
        with open(hardware.settings["tree"] + "/" + script) as file:
            exec(file.read(), {"__name__": "__main__"})
