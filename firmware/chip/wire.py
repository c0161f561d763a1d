"""Shares the processor and the flash with the frames.

Long work calls `keep_up` between its steps. Flash access stalls the RMT's refill interrupt, so it calls `settle`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Sender(Protocol):
        def busy(self) -> bool:
            """Whether a frame is still going out."""

        def wait(self) -> None:
            """Return when it is out."""

    class Pacer(Protocol):
        def keep_up(self) -> None: ...

        def get_ahead(self) -> None: ...


# All that sends in the background.
senders: list[Sender] = []
# Set while frames are being paced.
pacer: Pacer | None = None


def keep_up() -> None:
    """Send a frame if one is due and the wire is free. Otherwise, and inside a frame, return at once."""
    if pacer:
        pacer.keep_up()


def settle() -> None:
    """Leave the wire quiet for as long as can be: a frame that is nearly due goes first.

    No frame starts until the caller awaits something, or calls this or `keep_up`.
    """
    if pacer:
        pacer.get_ahead()
    for sender in senders:
        sender.wait()


def busy() -> bool:
    for sender in senders:
        if sender.busy():
            return True
    return False
