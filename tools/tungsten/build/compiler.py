"""Compiles one module with mpy-cross."""

import functools
import re
import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from tungsten.build import mpy, trampoline
from tungsten.errors import UserError

# Its one viper function stands in for the trampoline.
CALLS_C = "firmware/chip/idf.py"


@functools.lru_cache(maxsize=1024)
def compile_module(name: str, source: str, arch: str) -> bytes:
    """One module's .mpy. `name` is its path in the tree."""
    # The compiler then drops what only the type checker reads. Lines stay where they are.
    source = re.sub(r"^TYPE_CHECKING = False$", "", source, flags=re.MULTILINE)
    source = re.sub(r"^if TYPE_CHECKING:$", "if False:", source, flags=re.MULTILINE)
    with tempfile.TemporaryDirectory() as folder:
        plain, compiled = Path(folder, "module.py"), Path(folder, "module.mpy")
        plain.write_text(source, encoding="utf-8")
        # Tracebacks show the module's dotted name, which the board has to keep anyway.
        label = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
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
