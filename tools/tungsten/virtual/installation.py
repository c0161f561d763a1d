"""Puts the code on a virtual board as `flash` puts it on a real one: an image, its partition and the loader."""

import shutil
from pathlib import Path
from typing import Any

from tungsten.build import image, layout, packing, tree
from tungsten.build.runtime import Runtime
from tungsten.virtual.board import partitions


class Installation:
    """`home` is where the board's code files are. Effects that are source in `source` stay there, and can change."""

    def __init__(self, source: Path, home: Path) -> None:
        self.source, self.home = source, home
        self.image, self.partition = home / image.NAME, home / partitions.FILE
        for name in (*layout.SCRIPTS, *image.LOADER):
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / name, home / name)
        for folder in ("board", "effects"):
            (home / folder).symlink_to(source.resolve() / folder)
        self.partition.write_bytes(b"\xff" * partitions.SIZE)

    def _files(self) -> dict[str, bytes]:
        own = {f"effects/{path.stem}.mpy" for path in self.source.glob("effects/*.py")} | {tree.CATALOG}
        paths = [*self.source.glob("firmware/**/*.*"), *self.source.glob("effects/*.mpy")]
        named = {path.relative_to(self.source).as_posix(): path for path in paths}
        return {name: path.read_bytes() for name, path in named.items() if name not in own}

    def write_unlinked(self) -> None:
        self.image.write_bytes(image.image_of(self._files(), "x64", None))

    def write_linked(self, facts: dict[str, Any]) -> None:
        """Link for the MicroPython that is running, as `board.partitions.describe_interpreter` found it."""
        names = [bytes.fromhex(line) for line in (self.home / partitions.NAMES).read_text().splitlines()]
        runtime = Runtime(
            partitions.ELF_SHA256.hex(), **facts, names=names, word_size=8, float_size=8, room=partitions.SIZE
        )
        self.image.write_bytes(image.image_of(self._files(), "x64", runtime))
        self.write_partition(self.mapped_part())

    def mapped_part(self) -> bytes:
        return packing.mapped_part(self.image.read_bytes())

    def write_partition(self, content: bytes) -> None:
        with self.partition.open("r+b") as file:
            file.write(content.ljust(partitions.SIZE, b"\xff"))
