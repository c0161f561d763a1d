"""Checks what an effect's file declares and imports."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from firmware.color import notation, palettes
from firmware.text.checks import Invalid
from tungsten.authoring import library
from tungsten.build.compiler import compile_module
from tungsten.errors import UserError

# A scene or a command already uses these keys, and any that ends in _ms.
RESERVED = (
    "effect color colour palette speed layers zones brightness blend opacity "
    "on scene playlist restart version"
).split()

_IMPORTS = {"firmware.draw", "firmware.viper", "array", "math", "micropython", "typing"}


def problems(path: Path, module: Any) -> Iterator[str]:
    if not (module.__doc__ or "").strip():
        yield "it has no docstring, which `tungsten effects` and the web page show"
    if not isinstance(getattr(module, "PARAMS", {}), dict):
        yield 'PARAMS must be a dict, such as {"size": number(20, 1, 100)}'
        return
    try:
        if hasattr(module, "COLOR"):
            notation.read(module.COLOR, "COLOR")
        if hasattr(module, "PALETTE"):
            palettes.read(module.PALETTE, "PALETTE")
        for key, declared in getattr(module, "PARAMS", {}).items():
            yield from _parameter(key, declared)
        compile_module(f"effects/{path.name}", library.read_source(path), "xtensawin")
    except (Invalid, UserError) as error:
        yield str(error)
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = (
                [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            )
            for name in set(names) - _IMPORTS:
                yield f"it imports {name} (line {node.lineno}); use the canvas and firmware.draw instead"


def _parameter(key: Any, declared: Any) -> Iterator[str]:
    if not (isinstance(key, str) and library.NAME.fullmatch(key)):
        yield f"the parameter {key!r} needs a name of small letters, digits and _"
    elif key in RESERVED or key.endswith("_ms"):
        yield f"the parameter {key} needs another name: scenes use this one, and all that end in _ms"
    kind = declared.get("type") if isinstance(declared, dict) else None
    if kind == "number":
        low, default, high = (declared[part] for part in ("min", "default", "max"))
        if any(type(value) is not int for value in (low, default, high)):
            yield f"the parameter {key} must be declared in whole numbers"
        elif not low <= default <= high:
            yield f"the parameter {key} has the default {default}, outside its range of {low} to {high}"
    elif kind == "color":
        notation.read(declared["default"], f"PARAMS.{key}")
    elif kind not in ("switch", "choice"):
        yield f"the parameter {key} must be declared with number(), color(), switch() or choice()"
