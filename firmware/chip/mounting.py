"""Puts the code image's file system in place, as the loader's last step."""

import io
import sys

import vfs

from firmware.chip import image
from firmware.chip.codefs import CodeFS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# MicroPython would search the flash for a file of the same name at every import of one of these.
_BUILT_IN = (
    "array",
    "binascii",
    "errno",
    "hashlib",
    "io",
    "json",
    "machine",
    "os",
    "re",
    "select",
    "socket",
    "struct",
    "time",
)


def _install(home: str, mapped_at: int, itself: int) -> Any:
    """From here on, `firmware` and `effects` are the image's: the mapped one if its addresses are given."""
    if mapped_at:
        from firmware.chip import interpreter

        code_fs: Any = CodeFS(io.BytesIO(interpreter.object_at(itself)), home, mapped_at)
        code_fs.become_module = interpreter.become_module
    else:
        code_fs = CodeFS(open(home + image.NAME, "rb"), home, 0)
    vfs.mount(code_fs, image.MOUNT)
    sys.modules["_codefs"] = code_fs

    path, sys.path[:] = sys.path[:], []
    for name in _BUILT_IN:
        if name not in sys.modules:
            sys.modules[name] = __import__(name)
    first = [image.MOUNT, ".frozen"]
    sys.path[:] = first + [folder for folder in path if folder not in first]
    for name in list(sys.modules):
        if name.startswith("firmware"):
            del sys.modules[name]
    return code_fs


def hand_over(home: str, mapped_at: int, itself: int, trouble: str) -> None:
    """For the loader's copy of this module, which is in RAM. The image's own takes its place, and costs no heap."""
    _install(home, mapped_at, itself)

    # Both now, since nothing can be imported between the two mounts.
    from firmware.chip import interpreter, mounting  # noqa: F401

    vfs.umount(image.MOUNT)
    mounting.mount(home, mapped_at, itself, trouble, True)


def mount(home: str, mapped_at: int = 0, itself: int = 0, trouble: str = "", is_fault: bool = False) -> None:
    code_fs = _install(home, mapped_at, itself)

    from firmware.chip import code, wire

    code_fs.settle, code_fs.keep_up = wire.settle, wire.keep_up
    code.in_flash = bool(mapped_at)
    code.trouble, code.is_fault = trouble, is_fault
    code.unchecked_file = home + image.NAME if mapped_at and not trouble else ""
