"""Gives arguments and private constants short, shared names before they are compiled.

MicroPython keeps every distinct name that it loads in RAM for good, at about 18 bytes each.
Lines stay where they are, and functions keep their names, so tracebacks still match the source.
"""

import ast
import builtins
from collections.abc import Iterator

Named = ast.Name | ast.arg


def shorten_names(modules: dict[str, str]) -> dict[str, str]:
    trees = {name: ast.parse(source) for name, source in modules.items()}
    # A name that crosses a module's edge, or is passed as a keyword, must stay.
    fixed = set(dir(builtins)) | {"self"}
    for tree in trees.values():
        for node in ast.walk(tree):
            if isinstance(node, ast.keyword) and node.arg:
                fixed.add(node.arg)
            elif isinstance(node, ast.Attribute):
                fixed.add(node.attr)
            elif isinstance(node, ast.alias):
                fixed.add(node.asname or node.name)
            elif isinstance(node, (ast.Global, ast.Nonlocal)):
                fixed.update(node.names)
            elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.ExceptHandler)):
                fixed.add(node.name or "")
            elif isinstance(node, ast.JoinedStr):
                fixed.update(part.id for part in ast.walk(node) if isinstance(part, ast.Name))
    # Users' effects may call the drawing API with keywords.
    return {
        name: _apply(
            source,
            list(_renames(trees[name], fixed, not name.startswith("firmware/draw/") or "kernels" in name)),
        )
        for name, source in modules.items()
    }


def _renames(tree: ast.Module, fixed: set[str], arguments: bool) -> Iterator[tuple[Named, str]]:
    assigned = [
        node.id
        for statement in tree.body
        if isinstance(statement, (ast.Assign, ast.AnnAssign))
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
    private = [
        name for name in assigned if name.startswith("_") and name.strip("_") and not name.endswith("__")
    ]
    yield from _within(tree, [name for name in private if name not in fixed], "_g")
    if arguments:
        for top in tree.body:
            for function in top.body if isinstance(top, ast.ClassDef) else [top]:
                names = [node.arg for node in ast.walk(function) if isinstance(node, ast.arg)]
                yield from _within(
                    function, [name for name in names if name not in fixed and name not in assigned], "_a"
                )


def _within(scope: ast.AST, names: list[str], prefix: str) -> Iterator[tuple[Named, str]]:
    short = {name: f"{prefix}{at}" for at, name in enumerate(dict.fromkeys(names))}
    for node in ast.walk(scope):
        if isinstance(node, Named) and _name(node) in short:
            yield node, short[_name(node)]


def _name(node: Named) -> str:
    return node.id if isinstance(node, ast.Name) else node.arg


def _apply(source: str, renames: list[tuple[Named, str]]) -> str:
    lines = source.encode().split(b"\n")
    for node, new in sorted(renames, key=lambda rename: -rename[0].col_offset):
        line, start = lines[node.lineno - 1], node.col_offset
        lines[node.lineno - 1] = line[:start] + new.encode() + line[start + len(_name(node)) :]
    return b"\n".join(lines).decode()
