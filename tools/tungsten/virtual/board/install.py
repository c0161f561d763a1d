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

_POLL, _READ, _WRITE = 3, 1, 4
# The unix port's poll sleeps for a millisecond. In a hurry that is needed only this often, to give peers time.
_HURRIED_POLL_US = 16_000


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


def _may_be_ready() -> bool:
    waiting = _core._io_queue.map
    for key in waiting:
        reader, writer, source = waiting[key]
        events = (_READ if reader else 0) | (_WRITE if writer else 0)
        if not hasattr(source, "ioctl") or source.ioctl(_POLL, events):
            return True
    return False


def idle_loop(serve: Callable[[bool], None]) -> None:
    """Make asyncio idle as on the chip: only the 10 ms tick and timers wake it, never a socket."""
    poll = _core._io_queue.wait_io_event
    queue = _core._task_queue
    waker = _Waker(queue)
    _core.ticks = lambda: (hardware.booted_us + hardware.now_us()) // 1000

    polled_at = 0

    def wait_io_event(ms: int) -> None:
        nonlocal polled_at
        deadline = hardware.now_us() + ms * 1000
        waker.woke = False
        while True:
            serve(ms != 0)
            wake = hardware.run_timers(deadline)
            if not hardware.fast or hardware.now_us() - polled_at >= _HURRIED_POLL_US or _may_be_ready():
                _core._task_queue = waker
                poll(0)
                _core._task_queue = queue
                polled_at = hardware.now_us()
            if waker.woke or ms >= 0 and hardware.now_us() >= deadline:
                return
            hardware.wait_until(wake)

    _core._io_queue.wait_io_event = wait_io_event
