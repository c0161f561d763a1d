"""Viper on CPython: the same kernels, with pointers that check their bounds."""

import ast
import functools
import inspect
from collections.abc import Callable
from typing import Any

POINTER_BITS = {"ptr8": 8, "ptr16": 16, "ptr32": 32}
_FORMATS = {8: "B", 16: "H", 32: "I"}

# An observer is called as observer(kernel, args, run) and returns run(). The machine-code
# checks use one to record real calls.
observers: list[Callable[[Callable[..., Any], tuple[Any, ...], Callable[[], Any]], Any]] = []


def pointer(bits: int, buffer: Any) -> memoryview:
    view = memoryview(buffer).cast("B")
    whole = len(view) - len(view) % (bits // 8)
    return view[:whole].cast(_FORMATS[bits])  # type: ignore[call-overload, no-any-return]


class _Address:
    """`uint(pointer)`: adding to it moves forward within the same bounds."""

    def __init__(self, buffer: Any) -> None:
        self._bytes = memoryview(buffer).cast("B")

    def __add__(self, offset: int) -> memoryview:
        return self._bytes[offset & 0xFFFFFFFF :]


BUILTINS: dict[str, Any] = {name: functools.partial(pointer, bits) for name, bits in POINTER_BITS.items()}
BUILTINS["uint"] = lambda value: value & 0xFFFFFFFF if isinstance(value, int) else _Address(value)


def viper(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Stand in for `@micropython.viper`: convert each argument as its annotation says."""
    kinds = [parameter.annotation for parameter in inspect.signature(kernel).parameters.values()]
    converters = [BUILTINS.get(kind, _whole if kind == "int" else _same) for kind in kinds]

    @functools.wraps(kernel)
    def call(*args: Any) -> Any:
        if len(args) != len(converters):
            raise TypeError(f"{kernel.__name__} takes {len(converters)} arguments, not {len(args)}")
        run = functools.partial(kernel, *[convert(arg) for convert, arg in zip(converters, args)])
        for observer in observers:
            run = functools.partial(observer, kernel, args, run)
        return run()

    return call


def _same(value: Any) -> Any:
    return value


def _whole(value: Any) -> int:
    if not isinstance(value, int):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    return int(value)


def is_kernel(node: ast.AST) -> bool:
    return isinstance(node, ast.FunctionDef) and any(
        ast.unparse(decorator) == "micropython.viper" for decorator in node.decorator_list
    )


def check_pointers(tree: ast.Module) -> ast.Module:
    """Rewrite pointer accesses so that a negative index fails and a store truncates, as on the chip."""
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef) and is_kernel(function):
            _PointerRewriter(function).visit(function)
    return ast.fix_missing_locations(tree)


class _PointerRewriter(ast.NodeTransformer):
    def __init__(self, function: ast.FunctionDef) -> None:
        kinds = {arg.arg: ast.unparse(arg.annotation) for arg in function.args.args if arg.annotation}
        for node in ast.walk(function):
            if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call):
                kinds[ast.unparse(node.targets[0])] = ast.unparse(node.value.func)
        self.widths = {name: POINTER_BITS[kind] for name, kind in kinds.items() if kind in POINTER_BITS}

    def _width(self, node: ast.expr) -> int:
        return self.widths.get(ast.unparse(node.value), 0) if isinstance(node, ast.Subscript) else 0

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if self._width(node):
            node.slice = _masked(node.slice, 32)
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        self.generic_visit(node)
        if bits := self._width(node.targets[0]):
            node.value = _masked(node.value, bits)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if not self._width(node.target):
            return self.generic_visit(node)
        current = ast.parse(ast.unparse(node.target), mode="eval").body
        for part in ast.walk(current):
            ast.copy_location(part, node)
        plain = ast.Assign([node.target], ast.BinOp(current, node.op, node.value))
        return self.visit_Assign(ast.copy_location(plain, node))


def _masked(value: ast.expr, bits: int) -> ast.expr:
    return ast.BinOp(value, ast.BitAnd(), ast.Constant((1 << bits) - 1))
