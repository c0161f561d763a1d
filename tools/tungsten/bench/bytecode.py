"""Estimates what plain Python costs on the chip: traces it on CPython, and prices each statement run.

It works from the syntax tree, not CPython's bytecode, so the figure is the same on every Python.
It does not see allocation, or the work inside a built-in, and it prices both sides of `and` and `or`.
"""

import ast
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from tungsten.bench.prices import PRICES
from tungsten.virtual.cpython import loader, viper

# Every call is first priced as a call to a built-in; the tracer adds the rest when it is not.
_PYTHON_CALL = PRICES["call"] - PRICES["builtin call"]
_KERNEL_CALL = PRICES["kernel call"] - PRICES["builtin call"]
_COMPREHENSIONS = ("<listcomp>", "<dictcomp>", "<setcomp>")


class Meter:
    """Inside `with`, adds up device code's bytecode: what an effect runs or calls, and the engine's.

    `on_kernel` is a viper observer, which runs untraced.
    """

    def __init__(self, on_kernel: Callable[..., Any]) -> None:
        self.effect = self.engine = 0
        self._on_kernel = on_kernel
        self._effect_frame: FrameType | None = None

    @property
    def in_effect(self) -> bool:
        return self._effect_frame is not None

    def __enter__(self) -> None:
        self._previous = sys.gettrace()
        viper.observers.append(self._kernel)
        sys.settrace(self._call)

    def __exit__(self, *exception: object) -> None:
        sys.settrace(self._previous)
        viper.observers.remove(self._kernel)

    def _add(self, instructions: int) -> None:
        if self.in_effect:
            self.effect += instructions
        else:
            self.engine += instructions

    def _kernel(self, function: Callable[..., Any], args: tuple[Any, ...], run: Callable[[], Any]) -> Any:
        sys.settrace(None)
        try:
            self._add(_KERNEL_CALL + sum(map(_argument_price, args)))
            return self._on_kernel(function, args, run)
        finally:
            sys.settrace(self._call)

    def _call(self, frame: FrameType, event: str, arg: object) -> Any:
        if frame.f_globals.get("__builtins__") is not loader.DEVICE_BUILTINS:
            return None
        if not self.in_effect and frame.f_globals["__name__"].startswith("effects."):
            self._effect_frame = frame
        if frame.f_code.co_name not in _COMPREHENSIONS:  # which have no frame from Python 3.12 on
            self._add(_PYTHON_CALL)
        source = _source(frame.f_code.co_filename, Path(frame.f_code.co_filename).stat().st_mtime_ns)
        last_line, last_statement = 0, None

        def step(frame: FrameType, event: str, arg: object) -> Any:
            nonlocal last_line, last_statement
            if event == "line":
                statement = source.statements.get(frame.f_lineno)
                # A statement of several lines reports each; only a loop reports one line twice running.
                if statement and (statement is not last_statement or frame.f_lineno == last_line):
                    self._add(source.price(statement, frame))
                last_line, last_statement = frame.f_lineno, statement
            elif event == "return" and frame is self._effect_frame:
                self._effect_frame = None
            return step

        return step


def _argument_price(arg: object) -> int:
    if isinstance(arg, list | tuple):
        return 0  # passed as it is
    return PRICES["kernel integer" if isinstance(arg, int) else "kernel buffer"]


@functools.cache
def _source(path: str, version: int) -> "_Source":
    return _Source(ast.parse(Path(path).read_bytes()))


class _Source:
    def __init__(self, tree: ast.Module) -> None:
        self.statements: dict[int, ast.stmt] = {}
        for node in ast.walk(tree):  # outer statements first, so that each line keeps its innermost
            if isinstance(node, ast.stmt):
                self.statements |= dict.fromkeys(range(node.lineno, (node.end_lineno or 0) + 1), node)
        self._constants = {
            ast.unparse(node.targets[0])
            for node in tree.body
            if isinstance(node, ast.Assign) and _calls(node.value, "const")
        }
        self._prices: dict[ast.stmt, int] = {}

    def price(self, statement: ast.stmt, frame: FrameType) -> int:
        if statement not in self._prices:
            self._prices[statement] = self._price(statement, frame)
        return self._prices[statement]

    def _price(self, node: ast.AST, frame: FrameType) -> int:
        def total(*nodes: ast.AST | None) -> int:
            return sum(self._price(each, frame) for each in nodes if each)

        if self._is_constant(node):
            # The opcode itself holds None, True, False and the integers from -16 to 47.
            tiny = isinstance(node, ast.Constant) and node.value in (None, *range(48))
            return PRICES["local" if tiny else "constant"]
        match node:
            case ast.Name():
                return PRICES[_scope(node.id, frame)]
            case ast.For():
                return PRICES["range turn" if _calls(node.iter, "range") else "loop turn"]
            case ast.If() | ast.While():
                return PRICES["branch"] + total(node.test)
            case ast.IfExp():
                return PRICES["branch"] + total(node.test) + total(node.body, node.orelse) // 2
            case ast.Try() | ast.With() | ast.FunctionDef():
                return PRICES["branch"]
            case ast.AugAssign():
                return PRICES["operator"] + 2 * total(node.target) + total(node.value)
            case ast.AnnAssign():
                return total(node.target, node.value)
            case ast.Expr(value=ast.Constant()):
                return 0
            case ast.Call(func=ast.Attribute(value=owner)) if not _is_module(owner, frame):
                return PRICES["method"] + PRICES["builtin call"] + total(owner, *node.args, *node.keywords)
        return _own_price(node) + total(*ast.iter_child_nodes(node))

    def _is_constant(self, node: ast.AST) -> bool:
        """Whether the compiler folds it."""
        match node:
            case ast.BinOp():
                return self._is_constant(node.left) and self._is_constant(node.right)
            case ast.UnaryOp():
                return self._is_constant(node.operand)
            case ast.Name():
                return node.id in self._constants
        return isinstance(node, ast.Constant)


def _own_price(node: ast.AST) -> int:
    match node:
        case ast.BinOp(op=ast.FloorDiv() | ast.Mod() | ast.Div()):
            return PRICES["division"]
        case ast.BinOp() | ast.UnaryOp(op=ast.USub() | ast.Invert()):
            return PRICES["operator"]
        case ast.Compare():
            return PRICES["operator"] * len(node.ops) + PRICES["branch"] * (len(node.ops) - 1)
        case ast.BoolOp():
            return PRICES["branch"] * (len(node.values) - 1)
        case ast.Attribute():
            return PRICES["store attribute" if isinstance(node.ctx, ast.Store) else "attribute"]
        case ast.Subscript():
            return PRICES["store item" if isinstance(node.ctx, ast.Store) else "item"]
        case ast.Call():
            return PRICES["builtin call"]
    return 0


def _scope(name: str, frame: FrameType) -> str:
    if name in frame.f_globals and name not in frame.f_code.co_varnames:
        return "global"
    return "builtin" if name in frame.f_builtins and name not in frame.f_code.co_varnames else "local"


def _calls(node: ast.AST, function: str) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == function


def _is_module(node: ast.AST, frame: FrameType) -> bool:
    return isinstance(node, ast.Name) and isinstance(frame.f_globals.get(node.id), ModuleType)
