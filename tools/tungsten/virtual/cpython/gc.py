"""The `gc` module, for device code on CPython. There is no MicroPython heap to measure."""


def collect() -> None:
    """Reference counting has already done the work."""


def mem_alloc() -> int:
    return 0


def mem_free() -> int:
    return 1 << 22


def threshold(amount: int) -> None:
    """See `collect`."""
