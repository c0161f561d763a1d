"""The `io` module, for device code on CPython."""

from io import BytesIO, StringIO

__all__ = ["BytesIO", "IOBase", "StringIO"]


class IOBase:
    """In MicroPython, the base of an object that can be polled through `ioctl`."""
