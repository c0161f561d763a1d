"""Puts the virtual board in place of the unix port's own modules. For MicroPython only."""

from __future__ import annotations

import asyncio
import builtins
import sys

from . import esp32, hardware, machine, network, os, socket, time, uctypes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_core: Any = asyncio.core  # type: ignore[attr-defined]
_builtins: Any = builtins


def modules() -> None:
    stand_ins = {
        "esp32": esp32,
        "machine": machine,
        "network": network,
        "os": os,
        "socket": socket,
        "time": time,
        "uctypes": uctypes,
    }
    sys.modules.update(stand_ins)
    host_open, host_import = _builtins.open, _builtins.__import__

    def checked_open(path: str, mode: str = "r") -> Any:
        hardware.touch_flash(path)
        return host_open(path, mode)

    def checked_import(
        name: str, scope: Any = None, local: Any = None, names: Any = None, level: int = 0
    ) -> Any:
        # Ours come from the code image. Any other module is looked for on the flash first.
        if name not in sys.modules and name.partition(".")[0] not in (
            "firmware",
            "effects",
            "_codefs",
            "micropython",
        ):
            hardware.touch_flash(name)
        return host_import(name, scope, local, names, level)

    _builtins.open, _builtins.__import__ = checked_open, checked_import


class _Waker:
    """Queues woken tasks at the virtual time. The real queue would stamp them with the host's."""

    def __init__(self, queue: Any) -> None:
        self.queue = queue
        self.woke = False

    def push(self, task: Any) -> None:
        self.woke = True
        self.queue.push(task, _core.ticks())


def idle_loop(serve: Callable[[], None]) -> None:
    """Make asyncio idle as on the chip: only the 10 ms tick and timers wake it, never a socket."""
    poll = _core._io_queue.wait_io_event
    queue = _core._task_queue
    waker = _Waker(queue)
    _core.ticks = lambda: (hardware.booted_us + hardware.now_us()) // 1000

    def wait_io_event(ms: int) -> None:
        deadline = hardware.now_us() + ms * 1000
        waker.woke = False
        while True:
            serve()
            wake = hardware.run_timers(deadline)
            _core._task_queue = waker
            poll(0)
            _core._task_queue = queue
            if waker.woke or ms >= 0 and hardware.now_us() >= deadline:
                return
            hardware.wait_until(wake)

    _core._io_queue.wait_io_event = wait_io_event
