"""Boots the virtual board on CPython: `python -m tungsten.virtual.cpython.start TREE`."""

import sys
from pathlib import Path

from tungsten.virtual.board import start
from tungsten.virtual.cpython import asyncio, loader


def main(tree: Path) -> None:
    loader.roots[:] = [tree]
    sys.path.insert(0, str(tree))
    asyncio.serve = start.connect().serve
    for script in ("boot.py", "main.py"):
        loader.run_file(tree / script, {"__name__": "__main__"})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
