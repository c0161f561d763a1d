"""Keeps the flash still while a frame is in flight: reading or writing it stalls the RMT's refill interrupt."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# One for each driver that sends in the background; it returns when its frame is out.
senders: list[Callable[[], None]] = []


def settle() -> None:
    """Wait for the wire. The next frame cannot start until the caller awaits something."""
    for wait in senders:
        wait()
