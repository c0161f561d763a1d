"""Waits for a socket, or anything else that can be polled, without asyncio's unbounded streams."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

# The one use of asyncio's insides; its own streams and MicroPython's drivers wait the same way.
queue: Any = asyncio.core._io_queue  # type: ignore[attr-defined]


class Ready:
    """`await Ready(socket)` until it can be read, or `await Ready(socket, True)` until it can be written."""

    def __init__(self, source: Any, to_write: bool = False) -> None:
        self.source = source
        self.to_write = to_write

    def __iter__(self) -> Generator[Any, None, None]:
        yield queue.queue_write(self.source) if self.to_write else queue.queue_read(self.source)

    __await__ = __iter__
