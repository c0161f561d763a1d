"""What each ESP32 offers."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypedDict

    class Chip(TypedDict):
        channels: int  # of the RMT, that can send
        symbols: int  # in one block of the RMT's memory
        blocks: int  # the most that one channel can have
        bitstream_tick_ns: int
        mhz: int
        pins: tuple[tuple[int, int], ...]  # the ranges that MicroPython accepts
        reserved: tuple[tuple[int, int, str], ...]  # the ranges among them that cannot drive LEDs, and why


HIGHEST_PIN = 48

_FLASH = "is wired to the flash"
_INPUT = "is an input only"
_REPL = "carries the serial console"
_USB = "is the USB port"

CHIPS: dict[str, Chip] = {
    "esp32": {
        "channels": 8,
        "symbols": 64,
        "blocks": 8,
        "bitstream_tick_ns": 25,
        "mhz": 240,
        "pins": ((0, 23), (25, 27), (32, 39)),
        "reserved": ((1, 1, _REPL), (3, 3, _REPL), (6, 11, _FLASH), (34, 39, _INPUT)),
    },
    "esp32s2": {
        "channels": 4,
        "symbols": 64,
        "blocks": 4,
        "bitstream_tick_ns": 25,
        "mhz": 240,
        "pins": ((0, 21), (33, 46)),
        "reserved": ((19, 20, _USB), (46, 46, _INPUT)),
    },
    "esp32s3": {
        "channels": 4,
        "symbols": 48,
        "blocks": 8,
        "bitstream_tick_ns": 25,
        "mhz": 240,
        "pins": ((0, 21), (33, 48)),
        "reserved": ((19, 20, _USB),),
    },
    "esp32c3": {
        "channels": 2,
        "symbols": 48,
        "blocks": 4,
        "bitstream_tick_ns": 25,
        "mhz": 160,
        "pins": ((0, 13), (20, 21)),
        "reserved": ((11, 11, "powers the flash"), (12, 13, _FLASH)),
    },
    "esp32c6": {
        "channels": 2,
        "symbols": 48,
        "blocks": 4,
        "bitstream_tick_ns": 50,
        "mhz": 160,
        "pins": ((0, 11), (14, 23)),
        "reserved": (),
    },
}


def pin_fault(chip: str, pin: int, output: bool = True) -> str | None:
    """Why a pin cannot be used, or None if it can."""
    for first, last, reason in CHIPS[chip]["reserved"]:
        if first <= pin <= last and (output or reason != _INPUT):
            return reason
    return None if any(first <= pin <= last for first, last in CHIPS[chip]["pins"]) else "is not available"
