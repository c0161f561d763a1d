"""The chip's `machine`."""

from __future__ import annotations

from array import array

from . import chips, hardware, time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_NEVER = 1 << 60
_timing = array("H", [0] * 4)


class Pin:
    IN, OUT = 1, 3
    PULL_DOWN, PULL_UP = 1, 2

    def __init__(self, id: int, mode: int = -1, pull: int = -1, value: int | None = None) -> None:
        chips.check_pin(id, mode == Pin.OUT)
        self.id = id
        self.mode = mode
        self.pull = pull
        if mode == Pin.OUT and value == 0:
            hardware.pins_held_low.add(id)

    def value(self) -> int:
        return int(self.pull == Pin.PULL_UP and hardware.now_us() >= hardware.pressed_until.get(self.id, 0))


class Timer:
    PERIODIC = 1

    def __init__(self, id: int) -> None:
        if not 0 <= id < 2:
            raise ValueError("Timer(%d) doesn't exist" % id)
        self.due = _NEVER
        hardware.timers.append(self)

    def init(
        self, *, callback: Callable[[Any], None], mode: int = 1, freq: float = 0, period: int = 0
    ) -> None:
        """Takes a reference to the timer group, in a count of one byte, that nothing gives back."""
        hardware.timer_inits += 1
        if hardware.timer_inits % 256 == 0:
            hardware.announce(
                "violation", "the 256th Timer.init() reset the timer group: the clock has stopped"
            )
            hardware.stopped_ms = time.ticks_ms()
        self.period = int(1_000_000 // freq) if freq else period * 1000
        self.repeats = mode == Timer.PERIODIC
        self.callback = callback
        self.due = hardware.now_us() + self.period

    def deinit(self) -> None:
        self.due = _NEVER

    def fire(self, now: int) -> None:
        self.due = now + self.period - (now - self.due) % self.period if self.repeats else _NEVER
        self.callback(self)


class WDT:
    """It cannot be stopped. The simulator resets a board that does not feed it in time."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self.timeout = timeout
        self.feed()

    def feed(self) -> None:
        hardware.emit(hardware.WATCHDOG, 0, 0, self.timeout, b"")


class RTC:
    def memory(self, data: bytes | None = None) -> bytes:
        """Survives a reset, but not a power cut."""
        if data is not None:
            hardware.settings["rtc_memory"] = list(data)
            hardware.announce("rtc_memory", list(data))
        return bytes(hardware.settings.get("rtc_memory", b""))

    def datetime(self, when: tuple[int, ...]) -> None:
        hardware.epoch_us = time.mktime(when[:3] + when[4:7]) * 1_000_000 - hardware.now_us()


def bitstream(pin: Pin, encoding: int, timing: tuple[int, ...], data: bytearray) -> None:
    """Truncates to whole ticks, blocks for the whole frame, adds no reset gap, and then lets go of the pin."""
    if encoding != 0:
        raise ValueError("encoding")
    if pin.mode != Pin.OUT:
        hardware.announce("violation", "pin %d floats between frames: it is not set as an output" % pin.id)
    elif pin.pull != Pin.PULL_DOWN:
        hardware.announce("violation", "pin %d floats just after each frame: it is not pulled down" % pin.id)
    if chips.free_channel(1) < 0:
        hardware.announce("violation", "no RMT channel is free, so bitstream bit-bangs with interrupts off")
    tick_ns = chips.bitstream_tick_ns()
    for at in range(4):
        _timing[at] = timing[at] // tick_ns * tick_ns
    start = hardware.now_us()
    hardware.emit(
        hardware.BITSTREAM,
        pin.id,
        start,
        _timing[0] | _timing[1] << 15 | _timing[2] << 30 | _timing[3] << 45,
        data,
    )
    hardware.wait_until(
        start + 1 + len(data) * 8 * max(_timing[0] + _timing[1], _timing[2] + _timing[3]) // 1000
    )


def freq(hz: int | None = None) -> int:
    if hz is not None:
        if hz not in (20_000_000, 40_000_000, 80_000_000, 160_000_000, chips.top_mhz() * 1_000_000):
            raise ValueError("frequency must be 20MHz, 40MHz, 80MHz, 160MHz or, on some chips, 240MHz")
        hardware.settings["hz"] = hz
    return int(hardware.settings.get("hz", 160_000_000))


def unique_id() -> bytes:
    """A locally administered MAC address."""
    return b"\x02\x00\x00\x74\x18\x84"


def reset() -> None:
    hardware.announce("reset", time.time())
    hardware.halt()


def soft_reset() -> None:
    reset()
