"""Shows the code image as a read-only file system, so that `import` and `open` are MicroPython's own.

From the image's file, modules load into RAM as any .mpy does. From the mapped partition, a linked module
opens as a stub, which calls `attach` and so runs the module where it lies.
"""

import binascii
import errno
import io
import os
import struct

from micropython import const

from firmware.chip.image import ENTRY, ENTRY_SIZE, HEADER_SIZE, SLOTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any, BinaryIO

    # Where a file's content starts, and then the fields of its `image.ENTRY`.
    Entry = tuple[int, ...]

# Places in an `Entry`.
_SIZE = const(1)
_HEAD_SIZE = const(4)
_IS_FOLDER = const(5)

_FOLDER = const(0x4000)
_FILE = const(0x8000)
_MP_STREAM_GET_BUFFER_SIZE = const(11)
_STUB = "/stub"
_ALIAS = "/_"
# The board's own folder of this name is laid under the image's, for a project's own effects.
_EFFECTS = "/effects"


def _is_compiled(name: str) -> bool:
    return name.endswith((".mpy", ".json"))


class _File(io.IOBase):
    """Part of the image, read as bytes, and perhaps the `rest` from elsewhere in it. Several may be open at once."""

    def __init__(self, code: "CodeFS", start: int, size: int, rest: "_File | None" = None) -> None:
        self._code = code
        self._rest = rest
        self._at = start
        self._end = start + size

    def read(self, size: int = -1) -> bytes:
        left = self._end - self._at
        data = self._code.seek(self._at).read(size if 0 <= size < left else left)
        self._at += len(data)
        if self._rest and len(data) != size:
            data += self._rest.read(size - len(data))
        return data

    def readinto(self, buffer: bytearray) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def __iter__(self) -> Iterator[bytes]:
        while self._at < self._end:
            line = self._code.seek(self._at).readline(self._end - self._at)
            self._at += len(line)
            yield line

    def ioctl(self, request: int, argument: int) -> int:
        return 255 if request == _MP_STREAM_GET_BUFFER_SIZE else 0

    def close(self) -> None:
        pass

    def __enter__(self) -> "_File":
        return self

    def __exit__(self, *error: object) -> None:
        pass


class CodeFS:
    """`home` is where the image's file is. `mapped_at` is 0 if `source` is that file."""

    def __init__(self, source: BinaryIO, home: str, mapped_at: int) -> None:
        self._source = source
        self._home = home
        self._mapped_at = mapped_at
        self._opened_module = 0
        # Whether the board's own effects are all compiled, as of their last listing. None before the first.
        self._all_compiled: bool | None = None
        self._aliased: Entry | None = None
        self.settle: Callable[[], None] = lambda: None
        self.keep_up = self.settle
        self.become_module: Callable[[Callable[[], None], int], None]
        self._stub = self.open(_STUB, "rb").read() if mapped_at else b""

    def seek(self, offset: int) -> BinaryIO:
        if not self._mapped_at:
            self.settle()
        self._source.seek(offset)
        return self._source

    def _find(self, path: str) -> Entry | None:
        if path.startswith(_ALIAS + ".") or path == _ALIAS:
            return self._aliased if path.endswith(".mpy") else None
        wanted = path.encode()
        slot = binascii.crc32(wanted) % SLOTS
        while offset := struct.unpack("<I", self.seek(HEADER_SIZE + 4 * slot).read(4))[0]:
            fields = struct.unpack(ENTRY, self.seek(offset).read(ENTRY_SIZE))
            if self._source.read(fields[-1]) == wanted:
                return (offset + ENTRY_SIZE + fields[-1],) + fields
            slot = (slot + 1) % SLOTS
        return None

    def _own(self, path: str) -> str:
        """Where a path that is not in the image may be on the board."""
        if not path.startswith(_EFFECTS):
            raise OSError(errno.ENOENT)
        self.settle()
        return self._home + path[1:]

    def _own_effects(self) -> list[str]:
        names: list[str] = os.listdir(self._own(_EFFECTS))
        self._all_compiled = all(_is_compiled(name) for name in names)
        return names

    def alias(self, path: str) -> int:
        """Make `import _` load this file. Returns its size, or 0 if it is not in the image."""
        self._aliased = self._find(path)
        return self._aliased[_SIZE] + self._aliased[_HEAD_SIZE] if self._aliased else 0

    def stat(self, path: str) -> Any:
        entry = self._find(path)
        if entry is None:
            # An import looks for a folder and for source first, and each look would wait for the wire.
            if self._all_compiled is None and path.startswith(_EFFECTS):
                self._own_effects()
            if self._all_compiled and not _is_compiled(path):
                raise OSError(errno.ENOENT)
            return os.stat(self._own(path))
        size = entry[_SIZE] + entry[_HEAD_SIZE]
        return _FOLDER if entry[_IS_FOLDER] else _FILE, 0, 0, 0, 0, 0, size, 0, 0, 0

    def ilistdir(self, path: str) -> Iterator[tuple[str, int, int]]:
        entry = self._find(path)
        if entry is None or not entry[_IS_FOLDER]:
            raise OSError(errno.ENOENT)
        names = self.seek(entry[0]).read(entry[_SIZE]).decode().split()
        for name in names:
            yield (name[:-1], _FOLDER, 0) if name.endswith("/") else (name, _FILE, 0)
        if path == _EFFECTS:
            for name in self._own_effects():
                if name not in names:
                    yield name, _FILE, 0

    def open(self, path: str, mode: str) -> Any:
        if mode != "rb":
            raise OSError(errno.EPERM)
        entry = self._find(path)
        if entry is None:
            return open(self._own(path), mode)
        start, size, module, head, head_size, _, _ = entry
        if module and self._mapped_at:
            self.keep_up()  # a service is a dozen modules
            self._opened_module = self._mapped_at + module
            return io.BytesIO(self._stub)
        content = _File(self, start, size)
        return _File(self, head, head_size, content) if head_size else content

    def attach(self, function: Callable[[], None]) -> Callable[[], None]:
        """Called by the stub that was opened last, with a function of its own. Returns the module's code."""
        self.become_module(function, self._opened_module)
        return function

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        pass
