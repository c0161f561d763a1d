"""The code that goes on a board: one image, and the few files that start it."""

import tempfile
from fnmatch import fnmatch
from pathlib import Path

from firmware.chip import unloading
from firmware.chip.image import NAME as NAME
from firmware.config import zone_names
from tungsten.authoring import library
from tungsten.build import layout, mpy, packing, tree
from tungsten.build.compiler import compile_module
from tungsten.build.runtime import Runtime

# These run before the image is known to be whole.
LOADER = [
    f"firmware/chip/{name}.mpy"
    for name in ("loader", "image", "retained", "idf", "interpreter", "codefs", "mounting")
]
# What `codefs` serves in place of a linked module.
_STUB = '__import__("_codefs").attach(lambda: None)()'


def board_files(arch: str, effects: Path | None, runtime: Runtime | None) -> dict[str, bytes]:
    """Without a runtime, the image is not linked, and its modules run from RAM."""
    with tempfile.TemporaryDirectory() as folder:
        tree.build_tree(Path(folder), arch, effects)
        files = layout.read_folder(Path(folder))
    # The project's own effects stay outside, so that changing one does not mean sending the image again.
    own = [f"effects/{path.stem}.mpy" for path in library.own_files(effects)]
    outside = {path: files.pop(path) for path in (*layout.SCRIPTS, tree.CATALOG, zone_names.FILE, *own)}
    return {NAME: image_of(files, arch, runtime)} | {path: files[path] for path in LOADER} | outside


def image_of(files: dict[str, bytes], arch: str, runtime: Runtime | None) -> bytes:
    # The loader's modules are never imported from the image, but their names should be in its pool.
    made = {"stub": compile_module("import", _STUB, arch), unloading.LATER_NAMES: _later_names(files)}
    return packing.pack(files | made, runtime)


def _later_names(files: dict[str, bytes]) -> bytes:
    later = {f"firmware/{name.replace('.', '/')}.mpy" for name in unloading.ON_DEMAND}
    paths = [path for path in files if path in later or fnmatch(path, "effects/*.mpy")]
    names = {name for path in paths for name in mpy.parse(files[path]).names}
    return b"\0".join(sorted({name.data for name in names if isinstance(name, mpy.Text)} - {b"\0"}))
