"""Shares the processor and the flash with the frames.

Long work calls `keep_up` between its steps. Flash access stalls the RMT's refill interrupt, so it calls `settle`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    class Pacer(Protocol):
        def keep_up(self) -> None: ...

        def make_way(self) -> None: ...

        def settle(self, for_long: bool) -> None: ...


# One for each RMT channel. It returns when all that it has to send is out, and says whether it had to wait.
senders: list[Callable[[], bool]] = []
# Set while frames are being paced.
pacer: Pacer | None = None


def keep_up() -> None:
    """Send a frame if one is due and the wire is free. Otherwise, and inside a frame, return at once."""
    if pacer:
        pacer.keep_up()


def make_way() -> None:
    """A new picture is some 8 ms from ready, and a frame that started just before then would keep it waiting.

    So one that is nearly due goes now, and the next a little late.
    """
    if pacer:
        pacer.make_way()


def settle(for_long: bool = False) -> None:
    """Leave the wire quiet for as long as can be: a frame that is nearly due goes first.

    Short accesses get a few milliseconds after each frame in any case. One that is `for_long` cannot spare those.
    No frame starts until the caller awaits something, or calls this or `keep_up`.
    """
    if pacer:
        pacer.settle(for_long)
    else:
        wait()


def wait() -> bool:
    """Return when nothing is going out, and say whether anything was."""
    waited = False
    for sender in senders:
        waited |= sender()
    return waited
