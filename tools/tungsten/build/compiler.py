"""Compiles one module with mpy-cross."""

import ast
import functools
import re
import subprocess
import tempfile
import threading
from pathlib import Path

import mpy_cross

from tungsten.build import mpy, trampoline
from tungsten.errors import UserError

# Its one viper function stands in for the trampoline.
CALLS_C = "firmware/chip/idf.py"
# CPython 3.11 can raise SystemError if two threads parse at once.
_PARSING = threading.Lock()


@functools.lru_cache(maxsize=1024)
def compile_module(name: str, source: str, arch: str, is_built_in_effect: bool = False) -> bytes:
    """One module's .mpy. `name` is its path in the tree."""
    # The compiler then drops what only the type checker reads. Lines stay where they are.
    source = re.sub(r"^TYPE_CHECKING = False$", "", source, flags=re.MULTILINE)
    source = re.sub(r"^if TYPE_CHECKING:$", "if False:", source, flags=re.MULTILINE)
    if name.startswith("firmware/") or is_built_in_effect:
        # The compiler knows const() without it, and each global takes heap.
        source = re.sub(r"^from micropython import const$", "", source, flags=re.MULTILINE)
        source = _with_constants_marked(source)
    with tempfile.TemporaryDirectory() as folder:
        plain, compiled = Path(folder, "module.py"), Path(folder, "module.mpy")
        plain.write_text(source, encoding="utf-8")
        # Tracebacks show the module's dotted name, which the board has to keep anyway.
        label = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        if is_built_in_effect:
            label = "effects"  # from RAM, a name for each would take 1 KB; an error says whose it is
        arguments = [f"-march={arch}", "-s", label, "-o", str(compiled), str(plain)]
        process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        message = process.communicate()[0].decode(errors="replace")
        if process.returncode:
            line = re.search(r"line \d+", message)
            cause = message.strip().splitlines()[-1]
            raise UserError(
                f"{name}{', ' + line[0] if line else ''} does not compile for MicroPython: {cause}"
            )
        data = compiled.read_bytes()
    if name == CALLS_C:
        (stand_in,) = (function for function in mpy.parse(data).top.walk() if function.kind == mpy.VIPER)
        return mpy.with_code(data, stand_in, trampoline.CODE[arch])
    return data


def _with_constants_marked(source: str) -> str:
    """Puts `const()` round each `_PRIVATE = literal`, which then takes no name and no global on the board."""
    lines = source.encode().splitlines(keepends=True)
    with _PARSING:
        statements = ast.parse(source).body
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(name)], value) if (
                name[0] == "_" and name.isupper() and _is_literal(value)
            ):
                # MicroPython puts a constant in place only from its definition on.
                if name.encode() not in b"".join(lines[: statement.lineno - 1]):
                    _insert(lines, value.end_lineno or 0, value.end_col_offset or 0, b")")
                    _insert(lines, value.lineno, value.col_offset, b"const(")
    return b"".join(lines).decode()


def _insert(lines: list[bytes], number: int, column: int, text: bytes) -> None:
    line = lines[number - 1]
    lines[number - 1] = line[:column] + text + line[column:]


def _is_literal(node: ast.expr) -> bool:
    return all(map(_is_literal, node.elts)) if isinstance(node, ast.Tuple) else isinstance(node, ast.Constant)
