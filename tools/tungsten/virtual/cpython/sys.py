"""The `sys` module, for device code on CPython."""

import traceback
from sys import modules
from typing import TextIO

__all__ = ["modules", "print_exception"]


def print_exception(error: BaseException, file: TextIO | None = None) -> None:
    print("".join(traceback.format_exception(error)), end="", file=file)
