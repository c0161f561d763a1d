"""What the board remembers through a crash or a restart, and forgets in a power cut. It is in the RTC's memory."""

from machine import RTC

# Another program may have left something there.
_MARK = b"W"
_LONGEST_FAULT = 200
_TRYING_RMT = 0x80


class Retained:
    def __init__(self) -> None:
        memory = RTC().memory() or b""
        if not memory.startswith(_MARK + b"\0"):
            memory = bytes(4)
        # Boots in a row that did not last.
        self.short_boots: int = memory[2]
        # The unsafe step that the loader is taking, or 0.
        self.step: int = memory[3] & ~_TRYING_RMT
        # Whether the RMT's calls into ESP-IDF are being made for the first time.
        self.trying_rmt = bool(memory[3] & _TRYING_RMT)
        # Why the board restarted itself.
        self.fault = memory[4:].decode()

    def save(self) -> None:
        numbers = bytes((0, min(self.short_boots, 255), self.step | _TRYING_RMT * self.trying_rmt))
        RTC().memory(_MARK + numbers + self.fault[:_LONGEST_FAULT].encode())


def forget() -> None:
    RTC().memory(b"")
