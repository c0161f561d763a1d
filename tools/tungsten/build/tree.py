"""Builds the device's code tree: firmware, effects, Microdot and the web page."""

import functools
import gzip
import hashlib
import json
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpy_cross

from firmware.led import parts
from firmware.store import files
from tungsten.authoring import library
from tungsten.build import microdot_source, page, shrink
from tungsten.errors import UserError
from tungsten.paths import DEVICE_ROOT


def build_tree(out: Path, arch: str | None, effects: Path | None = None) -> None:
    """Write the tree into `out`: compiled for `arch` (xtensawin, rv32imc or x64), or as source for None."""
    modules = {
        path.relative_to(DEVICE_ROOT).as_posix(): path.read_text(encoding="utf-8")
        for package in ("firmware", "effects")
        for path in sorted((DEVICE_ROOT / package).rglob("*.py"))
    }
    stamp = hashlib.sha256("".join(modules.values()).encode())
    modules |= microdot_source.modules()
    if arch:
        modules = dict(_shrunk(tuple(modules.items())))
    modules |= {f"effects/{path.name}": library.read_source(path) for path in library.own_files(effects)}

    def write(name: str) -> None:
        if arch is None:
            _put(out / name, modules[name].encode())
        else:
            _put((out / name).with_suffix(".mpy"), compile_module(name, modules[name], arch))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, modules))
    for script in ("boot.py", "main.py"):
        shutil.copyfile(DEVICE_ROOT / script, out / script)
    for path in sorted((DEVICE_ROOT / "firmware").rglob("*")):
        if path.suffix in (".json", ".txt"):
            stamp.update(path.read_bytes())
            _put(out / path.relative_to(DEVICE_ROOT), path.read_bytes().replace(b"\r\n", b"\n"))
    _put(out / "firmware/web/index.html.gz", gzip.compress(page.bundle().encode(), mtime=0))
    _put(out / "firmware/web/parts.json", json.dumps(_parts()).encode())
    # The device works its config out afresh when this changes.
    _put(out / "firmware/build.txt", stamp.hexdigest()[:16].encode())
    write_catalog(out, effects)


@functools.lru_cache(maxsize=1)
def _shrunk(modules: tuple[tuple[str, str], ...]) -> dict[str, str]:
    return shrink.shorten_names(dict(modules))


def _parts() -> list[dict[str, object]]:
    bins = files.table("color/data/bins.json")
    facts = [parts.find(name, "part") for name in parts.names()]
    return [
        {"name": p["name"], "order": p["order"], "bins": list(bins.get(p.get("white"), ()))} for p in facts
    ]


def write_catalog(out: Path, effects: Path | None) -> None:
    """List the effects in a file, so that the device need not load them all to describe them."""
    _put(
        out / "effects/catalog.json",
        json.dumps(library.describe_all(effects), separators=(",", ":")).encode(),
    )


def _put(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


@functools.lru_cache(maxsize=1024)
def compile_module(name: str, source: str, arch: str) -> bytes:
    """One module's .mpy. `name` is its path in the tree."""
    # Every name in a module stays in the device's RAM for good, so those for the type checker are cut.
    source = re.sub(r"^TYPE_CHECKING = False$", "", source, flags=re.MULTILINE)
    source = re.sub(r"^if TYPE_CHECKING:$", "if False:", source, flags=re.MULTILINE)
    with tempfile.TemporaryDirectory() as folder:
        plain, compiled = Path(folder, "module.py"), Path(folder, "module.mpy")
        plain.write_text(source, encoding="utf-8")
        # The module's own name serves in tracebacks: it is in RAM already.
        label = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        arguments = [f"-march={arch}", "-s", label, "-o", str(compiled), str(plain)]
        if not name.startswith("effects/"):
            arguments.insert(0, "-O3")  # no line numbers: 2 KB less on the heap
        process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        message = process.communicate()[0].decode(errors="replace")
        if process.returncode:
            line = re.search(r"line \d+", message)
            cause = message.strip().splitlines()[-1]
            raise UserError(
                f"{name}{', ' + line[0] if line else ''} does not compile for MicroPython: {cause}"
            )
        return compiled.read_bytes()
