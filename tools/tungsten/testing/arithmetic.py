"""Finds the numbers that allocate on a 32-bit chip: floats, and integers beyond ±2**30.

A 64-bit MicroPython keeps integers of up to 2**62 off the heap, so it cannot show them. This runs a
copy of the effect and of the drawing API in which every operand and every result is inspected.
"""

import __future__

import ast
import functools
import importlib
import inspect
import sys
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

from tungsten.testing.stage import set_clock
from tungsten.virtual.cpython import loader, viper

SMALL = 1 << 30

_WATCHED = ("firmware.draw", "firmware.color.lightness")
_HIGHEST_SEED = 0xFFFFF


class ChipAllocation(AssertionError):
    """A number that the chip would put on the heap."""


class _Inspector(ast.NodeTransformer):
    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        # Viper computes in machine words, which never allocate.
        return node if viper.is_kernel(node) else self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        node.left, node.right = _operand(node.left), _operand(node.right)
        return _inspected(node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return node if isinstance(node.operand, ast.Constant) else _inspected(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return _inspected(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        result = ast.parse(f"__inspect__({ast.unparse(node.target)})").body[0]
        for part in ast.walk(result):
            ast.copy_location(part, node)
        self.generic_visit(node)
        node.value = _operand(node.value)
        return [node, result]


def _operand(node: ast.expr) -> ast.expr:
    known_small = isinstance(node, ast.Constant) and isinstance(node.value, int) and node.value < SMALL
    return node if known_small or isinstance(node, ast.Call) else _inspected(node)


def _inspected(node: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name("__inspect__", ast.Load()), [node], []), node)


@functools.lru_cache(maxsize=64)
def _compile(source: bytes, path: str) -> CodeType:
    tree: ast.Module = _Inspector().visit(viper.check_pointers(ast.parse(source, path)))
    flags = __future__.annotations.compiler_flag
    code: CodeType = compile(ast.fix_missing_locations(tree), path, "exec", flags, dont_inherit=True)
    return code


def _without_loops(kernels: ModuleType) -> ModuleType:
    """Kernels that only write pixels cannot affect the arithmetic, and would take all the time."""
    quick = ModuleType(kernels.__name__)
    for name, value in vars(kernels).items():
        writes_only = hasattr(value, "__wrapped__") and "return" not in inspect.get_annotations(value)
        setattr(quick, name, (lambda *args: None) if writes_only else value)
    return quick


class Tracer:
    """One effect's file, ready to draw under inspection."""

    def __init__(self, path: Path) -> None:
        self._path = str(path)
        self._modules: dict[str, ModuleType] = {}
        self._drawing = False
        self._effect = self._load("effects." + path.stem, path)

    def run(self, model: Any, pixels: int, settings: dict[str, Any], times_ms: list[int]) -> None:
        """Draw on a canvas with the colours of `model`. Raises ChipAllocation, or what the effect does."""
        buffer = memoryview(bytearray(8 * pixels)).cast("H")
        params = model.params | settings
        canvas = self._import("firmware.draw").Canvas(buffer, model._table, params, _HIGHEST_SEED)
        if hasattr(self._effect, "setup"):
            self._effect.setup(canvas)
        self._drawing = True
        try:
            for ms in times_ms:
                set_clock(canvas, ms)
                self._effect.draw(canvas)
        finally:
            self._drawing = False

    def _inspect(self, value: Any) -> Any:
        kind = type(value)
        if (not -SMALL <= value < SMALL if kind is int else kind is float) and self._drawing:
            what = f"the float {value:g}" if kind is float else f"the integer {value:,}, beyond ±2**30,"
            raise ChipAllocation(f"{what} allocates on the chip ({self._place(sys._getframe())})")
        return value

    def _place(self, frame: FrameType | None) -> str:
        while frame and frame.f_code.co_filename != self._path:
            frame = frame.f_back
        return f"{Path(self._path).name}, line {frame.f_lineno if frame else '?'}"

    def _load(self, name: str, path: Path) -> ModuleType:
        module = self._modules[name] = ModuleType(name)
        hooks = {"__import__": self._import, "__inspect__": self._inspect}
        vars(module)["__builtins__"] = loader.DEVICE_BUILTINS | hooks
        exec(_compile(path.read_bytes(), str(path)), vars(module))
        return module

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        if not name.startswith(_WATCHED):
            return loader.DEVICE_BUILTINS["__import__"](name, globals, locals, fromlist, level)
        if name not in self._modules:
            real = importlib.import_module(name)
            if name.endswith("kernels"):
                self._modules[name] = _without_loops(real)
            else:
                self._load(name, Path(str(real.__file__)))
        module = self._modules[name]
        for child in fromlist or ():
            if not hasattr(module, child) and name == "firmware.draw":
                setattr(module, child, self._import(f"{name}.{child}"))
        return module
