"""Lets go of imported modules, so that their memory returns once nothing else refers to them."""

import sys


def forget(name: str) -> None:
    """The next import of this module loads it afresh."""
    if sys.modules.pop(name, None):
        package, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(package), child):
            delattr(sys.modules[package], child)
