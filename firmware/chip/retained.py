"""What the board remembers through a crash or a restart, and forgets in a power cut. It is in the RTC's memory."""

from machine import RTC

# Another program may have left something there.
_MARK = b"W"
_LONGEST_FAULT = 200


class Retained:
    def __init__(self) -> None:
        memory = RTC().memory() or b""
        if not memory.startswith(_MARK + b"\0"):
            memory = bytes(4)
        # Boots in a row that did not last.
        self.short_boots: int = memory[2]
        # The unsafe step that the loader is taking, or 0.
        self.step: int = memory[3]
        # Why the board restarted itself.
        self.fault = memory[4:].decode()

    def save(self) -> None:
        numbers = bytes((0, min(self.short_boots, 255), self.step))
        RTC().memory(_MARK + numbers + self.fault[:_LONGEST_FAULT].encode())


def forget() -> None:
    RTC().memory(b"")
