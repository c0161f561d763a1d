"""Tells motion that hops from pixel to pixel from motion that glides, and from flashes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tungsten.testing.stage import Stage

_SPAN_MS = 6000
_STEP_MS = 150
_MOST_DRAWS = 300
_HOPS_IN_A_ROW = 3


def first_hop(stage: Stage) -> int | None:
    """When a run of jumps starts in which each is one pixel along from the last, if there is one."""
    run: list[int] = []
    last = None
    for ms, jump in _jumps(stage):
        run = [*run, ms] if last is not None and _is_next_to(last, jump) else [ms]
        if len(run) > _HOPS_IN_A_ROW:
            return run[0]
        last = jump
    return None


def _is_next_to(last: NDArray[np.int64], jump: NDArray[np.int64]) -> bool:
    if (last == jump).all():
        return False
    ahead = (last[:-1] == jump[1:]).all() and jump[1:].any()
    behind = (last[1:] == jump[:-1]).all() and jump[:-1].any()
    # Flashes of the whole zone, on and off, differ in sign and so match neither.
    return bool(ahead or behind)


def _jumps(stage: Stage) -> Iterator[tuple[int, NDArray[np.int64]]]:
    """Each millisecond in which some pixels change by half the effect's range, with each one's sign."""
    times = range(0, _SPAN_MS + 1, _STEP_MS)
    frames = {ms: stage.draw(ms) for ms in times}
    threshold = np.ptp(np.array(list(frames.values())), axis=0).max() / 2
    # Halve each stretch that holds a large change, until the change is small or takes one millisecond.
    stretches = list(zip(times, times[1:]))[::-1]
    while stretches and len(frames) < _MOST_DRAWS:
        start, end = stretches.pop()
        change = frames[end] - frames[start]
        largest = change[np.arange(len(change)), abs(change).argmax(axis=1)]
        if abs(largest).max() <= threshold:
            continue
        if end - start == 1:
            yield end, np.sign(largest) * (abs(largest) > threshold)
        else:
            middle = (start + end) // 2
            frames[middle] = stage.draw(middle)
            stretches += [(middle, end), (start, middle)]
