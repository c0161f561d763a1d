"""Finds a MicroPython on this machine that can run viper code."""

import functools
import importlib.util
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tungsten.paths import PACKAGE

WHEEL = [sys.executable, "-m", "micropython_unix"]

_PROBE = """
import sys, asyncio
@micropython.viper
def probe(value: int) -> int:
    return value + 1
print(probe(1), sys.implementation.version >= (1, 27))
"""

# How MicroPython, and then CPython, begin to tell of an exception that nothing caught.
_UNCAUGHT = (
    "Traceback (most recent call last)",
    "Task exception wasn't retrieved",
    "Task exception was never retrieved",
)


def tells_of_exception(printed: str) -> bool:
    """Whether this output holds a traceback, or a task's exception that nothing retrieved."""
    return any(sign in printed for sign in _UNCAUGHT)


@functools.cache
def find() -> list[str] | None:
    """The command for the wheel's MicroPython, or one on PATH. TUNGSTEN_MICROPYTHON names another, or `none`."""
    chosen = os.environ.get("TUNGSTEN_MICROPYTHON")
    candidates = [[chosen]] if chosen else []
    if not chosen:
        if importlib.util.find_spec("micropython_unix"):
            candidates.append(WHEEL)
        if on_path := shutil.which("micropython"):
            candidates.append([on_path])
    for command in candidates:
        try:
            probe = subprocess.run([*command, "-c", _PROBE], capture_output=True, text=True, timeout=30)
        except (OSError, subprocess.TimeoutExpired):
            continue
        if probe.stdout.split() == ["2", "True"]:
            return command
    return None


def architecture() -> str | None:
    """What to compile for, to run here; None where only source will do."""
    return "x64" if platform.machine() == "x86_64" else None


def environment(tree: Path) -> dict[str, str]:
    """Lets MicroPython import a built tree, and nothing of the user's own libraries."""
    return {**os.environ, "MICROPYPATH": f"{tree}:.frozen", "PYTHONUNBUFFERED": "1"}


def add_board(tree: Path) -> None:
    """Put the virtual board in a tree, as the package `board`."""
    (tree / "board").mkdir(exist_ok=True)
    for path in (PACKAGE / "virtual/board").glob("*.py"):
        # MicroPython has no __future__, and ignores annotations anyway.
        source = path.read_text(encoding="utf-8").replace("from __future__ import annotations", "")
        (tree / "board" / path.name).write_text(source, encoding="utf-8")


def run(script: str, tree: Path, heap: str = "8M", timeout: float = 120) -> str:
    """Run a script on MicroPython with a built tree and the virtual board's modules; return what it printed.

    Raises RuntimeError if the script fails, or if it or one of its tasks prints a traceback.
    """
    command = find()
    if command is None:
        raise RuntimeError("there is no MicroPython here that can run viper code")
    if not (tree / "board").exists():
        add_board(tree)
    with tempfile.TemporaryDirectory() as flash:
        Path(flash, "script.py").write_text(script, encoding="utf-8")
        start = (
            "from board import install; install.modules(); exec(open('script.py').read()); print(end='\\0')"
        )
        result = subprocess.run(
            [*command, "-X", f"heapsize={heap}", "-c", start],
            cwd=flash,
            env=environment(tree),
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
        )
    # The wheel exits with 0 even after an exception, so the script must be seen to finish.
    finished = result.returncode == 0 and result.stdout.endswith("\0")
    if not finished or tells_of_exception(result.stdout + result.stderr):
        raise RuntimeError(f"MicroPython failed:\n{result.stdout}{result.stderr}")
    return result.stdout[:-1]
