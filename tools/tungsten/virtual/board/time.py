"""The chip's `time`: ticks wrap at 2**30 and the epoch is 2000."""

import time as _host_time

from . import hardware

EPOCH = 946_684_800

_MASK = (1 << 30) - 1
_HALF = 1 << 29


def ticks_ms() -> int:
    if hardware.stopped_ms is not None:
        return hardware.stopped_ms
    ms = hardware.now_us() // 1000 if hardware.frozen_ms is None else hardware.frozen_ms
    start: int = hardware.settings["ticks_ms"]
    return (ms + start) & _MASK


def ticks_us() -> int:
    start: int = hardware.settings["ticks_ms"]
    return (hardware.now_us() + start * 1000) & _MASK


def ticks_diff(later: int, earlier: int) -> int:
    return ((later - earlier + _HALF) & _MASK) - _HALF


def ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF < delta < _HALF:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) & _MASK


def sleep_us(us: int) -> None:
    hardware.wait_until(hardware.now_us() + us)


def sleep_ms(ms: int) -> None:
    sleep_us(ms * 1000)


def time() -> int:
    return (hardware.epoch_us + hardware.now_us()) // 1_000_000


def gmtime(seconds: int | None = None) -> tuple[int, ...]:
    return tuple(_host_time.gmtime(EPOCH + (time() if seconds is None else seconds)))[:8]


def mktime(when: tuple[int, ...]) -> int:
    """The chip has no time zone, so this is the inverse of `gmtime`."""
    year, month, day, hour, minute, second = when[:6]
    year, month = divmod(year * 12 + month - 3, 12)
    days = 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 + day - 730426
    return ((days * 24 + hour) * 60 + minute) * 60 + second
