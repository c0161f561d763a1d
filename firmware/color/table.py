"""A table of mixed colours: four 16-bit channels an entry, in the order G, R, B, W."""

from micropython import const

FULL = const(255 << 7)  # a channel at full drive: the wire's 8 bits, and 7 more for dithering
STEPS = const(256)  # in a palette

# Where in a mixer's R, G, B, W each channel of an entry comes from.
_DIES = (1, 0, 2, 3)


def put(table: memoryview, entry: int, drive: list[float], level: float) -> None:
    """Store a mixer's R, G, B, W."""
    for slot, die in enumerate(_DIES):
        table[entry * 4 + slot] = round(drive[die] * level * FULL)
