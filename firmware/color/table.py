"""A table of mixed colours: four 16-bit channels an entry, in the order G, R, B, W."""

from micropython import const

FULL = const(255 << 7)  # a channel at full drive: the wire's 8 bits, and 7 more for dithering
STEPS = const(256)  # in a palette


def put(table: memoryview, entry: int, drive: list[float], level: float) -> None:
    """Store a mixer's R, G, B, W."""
    red, green, blue, white = drive
    at, scale = entry * 4, level * FULL
    table[at] = round(green * scale)
    table[at + 1] = round(red * scale)
    table[at + 2] = round(blue * scale)
    table[at + 3] = round(white * scale)
