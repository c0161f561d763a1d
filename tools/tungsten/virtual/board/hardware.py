"""What the virtual board's modules share: its settings, its clock, and the far end of its pins."""

from __future__ import annotations

import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# Kinds of record that the board sends out.
BITSTREAM, PULSES, EVENT, WATCHDOG = range(4)
TICK_US = 10_000
_FIRST_REAL_ADDRESS = 1 << 16

_host: Any = time
host_us: Callable[[], int] = getattr(time, "ticks_us", None) or (lambda: _host.monotonic_ns() // 1000)
host_sleep_us: Callable[[int], None] = getattr(time, "sleep_us", None) or (lambda us: time.sleep(us / 1e6))

settings: dict[str, Any] = {}
# Takes (kind, pin, start in µs, a number, a buffer).
emit: Callable[[int, int, int, int, Any], None]
announce: Callable[[str, Any], None]

# On CPython, users' folders that appear inside `effects/`, as a build would put them.
effect_folders: list[str] = []

timers: list[Any] = []
timer_inits = 0
# What the firmware's clock reads for good, once its timer group has been reset.
stopped_ms: int | None = None
rmt_blocks: list[Any] = []
rmt_channels: list[Any] = []
pins_held_low: set[int] = set()
# By address: what may be passed to ESP-IDF, and the fields of its structures that the firmware may look at.
memory: dict[int, Any] = {}
fields: dict[int, bytearray] = {}
# All that the peripherals hold.
PERIPHERALS: tuple[Any, ...] = (rmt_blocks, rmt_channels, pins_held_low, memory, fields)
pressed_until: dict[int, int] = {}  # by pin, for buttons to ground
sending_until = 0
# With `fast`, waiting moves the clock instead of taking time. With `frozen_ms` set, only that moves it.
fast = False
hurry_until = 0
frozen_ms: int | None = None
skipped_us = 0
epoch_us = 0
booted_us = 0


def power_on(new_settings: dict[str, Any]) -> None:
    global sending_until, fast, frozen_ms, skipped_us, epoch_us, booted_us, emit, announce
    global timer_inits, stopped_ms
    settings.clear()
    settings.update({"chip": "esp32", "psram": False, "router": True, "ticks_ms": 0, "hosts": [], "port": 0})
    settings.update(new_settings)
    for state in (timers, pressed_until) + PERIPHERALS:
        state.clear()
    sending_until = skipped_us = timer_inits = 0
    fast = False
    frozen_ms = stopped_ms = None
    epoch_us = settings.get("clock", 0) * 1_000_000
    booted_us = host_us()
    emit = lambda kind, pin, start, number, data: None  # noqa: E731
    announce = lambda name, value: None  # noqa: E731


def now_us() -> int:
    """Since power-on."""
    return skipped_us if frozen_ms is not None else host_us() - booted_us + skipped_us


def wait_until(us: int) -> None:
    global skipped_us
    while (left := us - now_us()) > 0:
        if fast:
            skipped_us += left
        else:
            host_sleep_us(left)


def run_timers(busy_at: int = 0) -> int:
    """Call the timers that are due. Returns when an idle chip would next wake: at a timer or the 10 ms tick.

    In a hurry, ticks before `busy_at` are passed over, since nothing would happen in them.
    """
    now = now_us()
    wake = max(now, min(busy_at, hurry_until) - 1) if fast else now
    wake += TICK_US - wake % TICK_US
    for timer in timers:
        if timer.due <= now:
            timer.fire(now)
        if timer.due < wake:
            wake = timer.due
    return wake


def system_free() -> int:
    """What is left to Wi-Fi: as on an ESP32 at rest, less what the `heap_grown_by` or `leaked` settings take."""
    return int(32_000 - settings.get("heap_grown_by", 0) - settings.get("leaked", 0))


def address_for(thing: Any) -> int:
    """One that fits in a chip's word, and that nothing real has."""
    for address in memory:
        if memory[address] is thing:
            return address
    return max([address for address in memory if address < _FIRST_REAL_ADDRESS], default=0) + 16


def crash() -> None:
    """As a wrong address would. On MicroPython only."""
    __import__("uctypes").bytearray_at(8, 1)[0] = 0


def halt() -> None:
    """Stop dead, as a reset does. On CPython an exception would unwind through asyncio first."""
    getattr(os, "_exit", sys.exit)(0)


def touch_flash(path: str) -> None:
    # The code's own file system is not the flash. Where it needs the flash, it comes here with another path.
    code_folder = getattr(sys.modules.get("firmware.chip.code"), "FOLDER", "")
    if sending_until > now_us() and not (code_folder and path.startswith(code_folder)):
        announce("violation", "the flash was used for %s while a frame was in flight" % path)


power_on({})
