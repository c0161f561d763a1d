"""Ports on loopback, for a virtual board or a server beside it that binds one a moment later."""

import functools
import itertools
import socket
import sys
from collections.abc import Iterator

from tungsten.errors import UserError

# Below the ports that the system hands out by itself, any of which a client could take in that moment.
_BLOCKS = range(10_000, 16_000, 200)


def require_free(port: int) -> None:
    """Raises OSError if something is listening there."""
    with socket.socket() as probe:
        if sys.platform != "win32":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind(("127.0.0.1", port))


def free_port() -> int:
    """The next one in this process's own block, so that no other simulator is given it too."""
    for port in itertools.islice(_own_block()[1], _BLOCKS.step):
        try:
            require_free(port)
        except OSError:
            continue
        return port
    raise UserError("no port is free on 127.0.0.1")


@functools.cache
def _own_block() -> tuple[socket.socket, Iterator[int]]:
    """A block belongs to the process that holds its first port."""
    claim = socket.socket()
    for first in _BLOCKS:
        try:
            claim.bind(("127.0.0.1", first))
        except OSError:
            continue
        return claim, itertools.cycle(range(first + 1, first + _BLOCKS.step))
    raise UserError(f"{len(_BLOCKS)} simulators are running, which is the most")
