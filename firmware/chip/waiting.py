"""Waits for a socket, or anything else that can be polled, without asyncio's unbounded streams."""

import asyncio
from time import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

# The one use of asyncio's insides; its own streams and MicroPython's drivers wait the same way.
_core: Any = asyncio.core  # type: ignore[attr-defined]
queue: Any = _core._io_queue


def others_are_ready() -> bool:
    """Whether another task could run now.

    A turn of the loop would tell too, but each borrows 80 bytes of heap, which count towards the next collection.
    """
    task = _core._task_queue.peek()
    if task and ticks_diff(task.ph_key, _core.ticks()) <= 0:
        return True
    for _ in queue.poller.ipoll(0):
        return True
    return False


class Ready:
    """`await Ready(socket)` until it can be read, or `await Ready(socket, True)` until it can be written."""

    def __init__(self, source: Any, to_write: bool = False) -> None:
        self.source = source
        self.to_write = to_write

    def __iter__(self) -> Generator[Any, None, None]:
        yield queue.queue_write(self.source) if self.to_write else queue.queue_read(self.source)

    __await__ = __iter__
