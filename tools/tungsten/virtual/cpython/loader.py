"""Imports `firmware` and `effects` with MicroPython's built-ins and the virtual board's modules.

Only device modules see the stand-ins; the rest of the process keeps its own `time` and `asyncio`.
"""

import __future__

import ast
import builtins
import functools
import importlib
import importlib.abc
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from tungsten.paths import DEVICE_ROOT
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import viper

STAND_INS = {
    **{
        name: f"tungsten.virtual.board.{name}"
        for name in ("machine", "esp32", "network", "os", "socket", "time", "uctypes")
    },
    **{name: f"tungsten.virtual.cpython.{name}" for name in ("micropython", "asyncio", "gc", "sys", "io")},
}

# Folders that hold `firmware/` or `effects/`; the first match wins.
roots: list[Path] = [DEVICE_ROOT]


def _import(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
    if level == 0 and name in STAND_INS:
        return importlib.import_module(STAND_INS[name])
    return builtins.__import__(name, globals, locals, fromlist, level)


DEVICE_BUILTINS: dict[str, Any] = {**vars(builtins), **viper.BUILTINS, "__import__": _import}


@functools.lru_cache(maxsize=512)
def _compile(source: bytes, path: str) -> CodeType:
    tree = viper.check_pointers(ast.parse(source, path))
    # MicroPython never evaluates annotations.
    code: CodeType = compile(tree, path, "exec", __future__.annotations.compiler_flag, dont_inherit=True)
    return code


def run_file(path: Path, namespace: dict[str, Any]) -> None:
    """Run one file of device code."""
    namespace["__builtins__"] = DEVICE_BUILTINS
    exec(_compile(path.read_bytes(), str(path)), namespace)


def _is_foreign(spec: ModuleSpec | None) -> bool:
    return bool(spec and spec.origin and not (Path(spec.origin).parents[1] / "firmware/draw").is_dir())


class _DeviceImporter(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        parts = fullname.split(".")
        if parts[0] not in ("firmware", "effects"):
            return None
        # pytest loads our plugin in every project, and one may have a `firmware` or `effects` of its own.
        in_use = getattr(sys.modules.get("firmware"), "__loader__", None) is self
        if not in_use and _is_foreign(PathFinder.find_spec(parts[0])):
            return None
        stems = [root.joinpath(*parts) for root in roots]
        if parts[0] == "effects" and len(parts) == 2:
            stems = [Path(folder, parts[1]) for folder in hardware.effect_folders] + stems
        for stem in stems:
            for file in (stem / "__init__.py", stem.with_suffix(".py")):
                if file.is_file():
                    folders = [str(stem)] if file.parent == stem else None
                    return importlib.util.spec_from_file_location(
                        fullname, file, loader=self, submodule_search_locations=folders
                    )
        return None

    def exec_module(self, module: ModuleType) -> None:
        run_file(Path(str(module.__file__)), vars(module))


def install() -> None:
    sys.meta_path.insert(0, _DeviceImporter())
