"""Builds the device's code tree: firmware, effects and the web page."""

import gzip
import hashlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from firmware.config import zone_names
from firmware.led import parts
from firmware.store import files
from tungsten.authoring import library
from tungsten.build import page
from tungsten.build.compiler import compile_module
from tungsten.config import timezones
from tungsten.paths import DEVICE_ROOT

CATALOG = "effects/catalog.json"


def build_tree(out: Path, arch: str | None, effects: Path | None = None) -> None:
    """Write the tree into `out`: compiled for `arch` (xtensawin, rv32imc or x64), or as source for None."""
    modules = {
        path.relative_to(DEVICE_ROOT).as_posix(): path.read_text(encoding="utf-8")
        for package in ("firmware", "effects")
        for path in sorted((DEVICE_ROOT / package).rglob("*.py"))
    }
    stamp = hashlib.sha256("".join(modules.values()).encode())
    own = {f"effects/{path.name}": library.read_source(path) for path in library.own_files(effects)}
    modules |= own

    def write(name: str) -> None:
        if arch is None:
            _put(out / name, modules[name].encode())
        else:
            is_built_in_effect = name.startswith("effects/") and name not in own
            _put(
                (out / name).with_suffix(".mpy"),
                compile_module(name, modules[name], arch, is_built_in_effect),
            )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, modules))
    for script in ("boot.py", "main.py"):
        shutil.copyfile(DEVICE_ROOT / script, out / script)
    for path in sorted((DEVICE_ROOT / "firmware").rglob("*")):
        if path.suffix == ".json":
            stamp.update(path.read_bytes())
            _put(out / path.relative_to(DEVICE_ROOT), path.read_bytes().replace(b"\r\n", b"\n"))
    _put(out / "firmware/web/index.html.gz", gzip.compress(page.bundle().encode(), mtime=0))
    _put(out / "firmware/web/parts.json", json.dumps(_parts()).encode())
    _put(out / zone_names.FILE, timezones.table())
    stamp.update(timezones.table())
    # The device works its config out afresh when this changes.
    _put(out / "firmware/build.txt", stamp.hexdigest()[:16].encode())
    write_catalog(out, effects)


def _parts() -> list[dict[str, object]]:
    bins = files.table("color/data/bins.json")
    facts = [parts.find(name, "part") for name in parts.names()]
    return [
        {"name": p["name"], "order": p["order"], "bins": list(bins.get(p.get("white"), ()))} for p in facts
    ]


def write_catalog(out: Path, effects: Path | None) -> None:
    """List the effects in a file, so that the device need not load them all to describe them."""
    _put(
        out / CATALOG,
        json.dumps(library.describe_all(effects), separators=(",", ":")).encode(),
    )


def _put(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
