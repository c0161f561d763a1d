"""Boots the virtual board: connects to the simulator, then runs `boot.py` and `main.py`."""

from __future__ import annotations

import json
import os
import sys

from . import hardware
from .link import Link


def connect() -> Link:
    hardware.power_on(json.loads(os.getenv("TUNGSTEN_BOARD") or "{}"))
    link = Link(hardware.settings["link"])
    hardware.emit, hardware.announce = link.emit, link.announce
    return link


def on_micropython() -> None:
    from . import gc, install, partitions

    link = connect()
    settings = hardware.settings
    install.modules()
    install.idle_loop(link.serve)
    sys.modules["gc"] = gc
    link.heap = gc.mem_alloc
    if "addresses" in settings:
        link.announce("interpreter", partitions.describe_interpreter())
        link.socket.recv(1)  # the image is linked
    gc.fit(settings["heap_size"], settings["raw_bytes"])
    for script in ("boot.py", "main.py"):
        with open(settings["home"] + "/" + script) as file:
            exec(file.read(), {"__name__": "__main__"})
