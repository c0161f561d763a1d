"""Says in the status why packets are dropped, however many come."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.text import report

_REPORT_EVERY_MS = const(2500)
_STANDS_MS = const(10_000)

_reported_at = 0
_withdrawal: asyncio.Task[None] | None = None


def note(why: str, number: int) -> None:
    """`why` has a place for the number. It is filled in only for the few packets that are reported."""
    global _reported_at, _withdrawal
    if _withdrawal:
        if ticks_diff(ticks_ms(), _reported_at) < _REPORT_EVERY_MS:
            return
        _withdrawal.cancel()
    report.error(why % number, "stream")
    _reported_at, _withdrawal = ticks_ms(), asyncio.create_task(_withdraw())


async def _withdraw() -> None:
    global _withdrawal
    await asyncio.sleep_ms(_STANDS_MS)
    _withdrawal = None
    report.mended("stream")
