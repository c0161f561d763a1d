"""A part's bit timing, in whole RMT ticks."""

from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TICK_NS = 25
DEFAULT_BIT_NS = 1250
MAX_BIT_NS = 5000
# Longer than most sheets ask, for the sake of WS2812B clones.
MIN_RESET_US = 300
_RESET_MARGIN_US = 20


def pulses(
    part: dict[str, Any], bit_ns: int, field: str = "bit_ns", tick_ns: int = TICK_NS
) -> tuple[int, int, int, int]:
    """T0H, T0L, T1H and T1L in ns. Highs stay as near the sheet's typical as they can; lows take the rest.

    With a coarser tick than the usual, the bit takes the nearest time that the tick and the part allow.
    """
    limits = part["timing_ns"]
    timing = _fit(limits, -(-bit_ns // tick_ns) * tick_ns, tick_ns)
    if timing:
        return timing
    possible = [period for period in range(tick_ns, MAX_BIT_NS + 1, tick_ns) if _fit(limits, period, tick_ns)]
    if not possible:
        steps = "" if tick_ns == TICK_NS else " in bitstream's steps of %d ns on this chip" % tick_ns
        raise invalid(field, "no bit time meets all the timing limits of " + part["name"] + steps)
    nearest = min(possible, key=lambda period: abs(period - bit_ns))
    if tick_ns != TICK_NS:
        return pulses(part, nearest, field, tick_ns)
    cause = "%d ns a bit is outside the timing limits of %s; the nearest is %d"
    raise invalid(field, cause % (bit_ns, part["name"], nearest))


def _fit(limits: dict[str, Any], period: int, tick_ns: int) -> tuple[int, int, int, int] | None:
    if not limits["period"][0] <= period <= limits["period"][1]:
        return None
    highs = []
    for bit in "01":
        shortest, typical, longest = limits["t%sh" % bit]
        shortest_low, longest_low = limits["t%sl" % bit]
        first = -(-max(shortest, period - longest_low) // tick_ns)
        last = min(longest, period - shortest_low) // tick_ns
        if first > last:
            return None
        highs.append(min(max(round(typical / tick_ns), first), last) * tick_ns)
    return highs[0], period - highs[0], highs[1], period - highs[1]


def reset_us(part: dict[str, Any]) -> int:
    return max(int(part["reset_us"]) + _RESET_MARGIN_US, MIN_RESET_US)


def frame_us(part: dict[str, Any], output: dict[str, Any], tick_ns: int = TICK_NS) -> int:
    """The wire's time for one frame, with its reset."""
    high, low, _, _ = pulses(part, output["bit_ns"], tick_ns=tick_ns)
    bits: int = output["count"] * len(part["order"]) * 8
    return bits * (high + low) // 1000 + reset_us(part)
