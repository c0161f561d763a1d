"""Finds the viper kernels in the source, and compiles them as a build does."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tungsten.authoring.library import read_source
from tungsten.build import mpy
from tungsten.build.compiler import CALLS_C, compile_module
from tungsten.machine_code.assembler import Assembler
from tungsten.paths import DEVICE_ROOT
from tungsten.virtual.cpython.viper import is_kernel


class Kernel(NamedTuple):
    path: Path
    name: str

    def __str__(self) -> str:
        return f"{self.path.stem}.{self.name}"


def shipped() -> list[Kernel]:
    """Every kernel in the firmware and the effects library."""
    files = sorted(
        file for folder in ("firmware", "effects") for file in (DEVICE_ROOT / folder).rglob("*.py")
    )
    files.remove(DEVICE_ROOT / CALLS_C)
    return [Kernel(file, node.name) for file in files for node in definitions(file)]


def definitions(path: Path) -> list[ast.FunctionDef]:
    """A file's kernels, from the top down."""
    source = path.read_bytes()
    return list(_find(ast.parse(source))) if b"viper" in source else []


def _find(node: ast.AST) -> Iterator[ast.FunctionDef]:
    if isinstance(node, ast.FunctionDef) and is_kernel(node):
        yield node
    for child in ast.iter_child_nodes(node):
        yield from _find(child)


def compiled(path: Path, cpu: Assembler) -> tuple[mpy.Module, dict[str, bytes]]:
    """A file as it is shipped, and its kernels' machine code by name."""
    module = mpy.parse(compile_module(path.name, read_source(path), cpu.march))
    return module, dict(zip((node.name for node in definitions(path)), module.kernels, strict=True))
