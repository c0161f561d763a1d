"""A project as the files that go on a board."""

import shutil
import tempfile
from pathlib import Path

from tungsten.build import image, layout
from tungsten.build.runtime import Runtime
from tungsten.errors import UserError
from tungsten.project import Project


def code(arch: str, effects: Path | None, runtime: Runtime | None) -> dict[str, bytes]:
    """Linked for `runtime`, so that it can run from flash; with None it can only run from RAM."""
    return image.board_files(arch, effects, runtime)


def data(project: Project) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        project.write_data(Path(folder))
        return layout.read_folder(Path(folder))


def write(project: Project, arch: str, runtime: Runtime | None, out: Path) -> dict[str, bytes]:
    """Write the whole tree into `out`, which is new, empty or an earlier build."""
    if out.exists() and any(out.iterdir()):
        has_source = any(any((out / folder).rglob("*.py")) for folder in layout.CODE_FOLDERS)
        if has_source or not any((out / landmark).exists() for landmark in layout.LANDMARKS):
            raise UserError(f"{out} holds files that are not from an earlier build; choose another --out")
    files = code(arch, project.effects, runtime) | data(project)
    for folder in layout.CODE_FOLDERS:
        if (out / folder).exists():
            shutil.rmtree(out / folder)
    for name, content in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(content)
    return files
