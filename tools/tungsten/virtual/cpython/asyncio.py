"""MicroPython's `asyncio`, as far as the firmware uses it, over CPython's and on the virtual clock."""

import asyncio
import traceback
from asyncio import CancelledError, Event, current_task
from collections.abc import Callable, Coroutine
from types import SimpleNamespace
from typing import Any

from tungsten.virtual.board import hardware

__all__ = ["CancelledError", "Event", "core", "create_task", "current_task", "run", "sleep_ms"]

_POLL, _READ, _WRITE = 3, 1, 4

# Called each time the loop turns.
serve: Callable[[], None] = lambda: None  # noqa: E731
_waiting: dict[asyncio.Future[None], Callable[[], Any]] = {}


def create_task(work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
    """MicroPython tells of a failed task at once. CPython would wait until nothing refers to it."""
    task = asyncio.create_task(work)
    task.add_done_callback(_tell_of_failure)
    return task


def _tell_of_failure(task: asyncio.Task[Any]) -> None:
    if not task.cancelled() and (error := task.exception()):
        traceback.print_exception(error)


def _until(ready: Callable[[], Any]) -> asyncio.Future[None]:
    future = asyncio.get_running_loop().create_future()
    _waiting[future] = ready
    return future


def _polled(source: Any, events: int) -> asyncio.Future[None]:
    future = _until(lambda: source.ioctl(_POLL, events))
    # What `await future` would set: the firmware yields it bare, as MicroPython expects.
    future._asyncio_future_blocking = True
    return future


core = SimpleNamespace(
    _io_queue=SimpleNamespace(
        queue_read=lambda source: _polled(source, _READ),
        queue_write=lambda source: _polled(source, _WRITE),
        # Only a turn of CPython's loop can tell who is ready, so someone always may be.
        poller=SimpleNamespace(ipoll=lambda timeout: [None]),
    ),
    _task_queue=SimpleNamespace(peek=lambda: None),
)


async def sleep_ms(ms: int) -> None:
    due = hardware.now_us() + ms * 1000
    await _until(lambda: hardware.now_us() >= due)


async def _drive(main: Coroutine[Any, Any, Any]) -> Any:
    task = asyncio.create_task(main)
    while not task.done():
        # Let tasks that wake each other settle before the board idles.
        for _ in range(4):
            await asyncio.sleep(0)
        serve()
        wake = hardware.run_timers()
        ready = [future for future, test in _waiting.items() if future.done() or test()]
        for future in ready:
            del _waiting[future]
            if not future.done():
                future.set_result(None)
        if not ready:
            hardware.wait_until(wake)
    return task.result()


def run(main: Coroutine[Any, Any, Any]) -> Any:
    try:
        return asyncio.run(_drive(main))
    finally:
        _waiting.clear()
