"""Arithmetic on fractions: whole numbers where ONE stands for 1.0.

On the chip every float, and every integer beyond ±2**30, is a heap allocation. The product
of two fractions stays below that.
"""

from micropython import const

ONE = const(1 << 14)


def lerp(start: int, end: int, fraction: int) -> int:
    """The point `fraction` of the way from `start` to `end`."""
    # In two halves, so that a long span does not outgrow a small integer.
    span = end - start
    return start + (span >> 14) * fraction + ((span & 0x3FFF) * fraction >> 14)


def ratio(part: int, whole: int) -> int:
    """`part / whole` as a fraction, held between 0 and ONE."""
    if part >= whole:
        return ONE
    if part <= 0:
        return 0
    while whole > 0xFFFF:
        part >>= 1
        whole = (whole >> 1) + 1  # rounded up, so that only the whole gives ONE
    return (part << 14) // whole


def ease(fraction: int) -> int:
    """From 0 to ONE with a gentle start and end."""
    return (fraction * fraction >> 14) * (3 * ONE - 2 * fraction) >> 14


def wave(phase: int) -> int:
    """Smoothly from 0 up to ONE and back, once a turn."""
    phase = (phase & 0x3FFF) << 1
    return ease(phase if phase <= ONE else 2 * ONE - phase)
