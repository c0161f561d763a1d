"""Runs on the board, typed into its raw REPL. It needs no firmware, which may be absent or broken."""

import binascii
import gc
import hashlib
import io
import os
import sys

import machine  # type: ignore[import-not-found]

try:
    import deflate  # type: ignore[import-not-found]
except ImportError:
    deflate = None

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import BinaryIO

# The watchdog cannot be stopped, only lengthened. If the host goes away, it restarts the board.
watchdog = machine.WDT(timeout=120_000)

# The board is restarted afterwards, so the engine's memory can go.
for module in list(sys.modules):
    if module.split(".")[0] in ("firmware", "effects", "microdot"):
        del sys.modules[module]
gc.collect()

_FOLDER = 0x4000
# Offsets in qstr_pool_t.
_PREV, _LEN, _LENGTHS, _QSTRS = 0, 12, 20, 24

block = memoryview(bytearray(512))
# The file being written, if any. Reopening it for each chunk would make LittleFS copy its last block.
drafts: list[BinaryIO] = []


def hashes(folder: str, skipped: tuple[str, ...]) -> None:
    """Print the hash of every file, read from the flash itself: a manifest could be out of date."""
    for name, kind, *_ in os.ilistdir(folder or "."):  # type: ignore[attr-defined]
        watchdog.feed()
        path = folder + "/" + name if folder else name
        if path in skipped:
            continue
        if kind == _FOLDER:
            hashes(path, skipped)
            continue
        digest = hashlib.sha256()
        with open(path, "rb") as file:
            while size := file.readinto(block):
                digest.update(block[:size])
        print(binascii.hexlify(digest.digest()[:8]).decode(), path)


def exists(path: str) -> bool:
    try:
        return bool(os.stat(path))
    except OSError:
        return False


def room(path: str) -> None:
    """Print how many bytes are free, and how many a file takes."""
    block_size, _, _, free_blocks, *_ = os.statvfs(".")
    print(block_size * free_blocks, os.stat(path)[6])


def send(path: str) -> None:
    with open(path, "rb") as file:
        while piece := file.read(384):
            watchdog.feed()
            print(binascii.b2a_base64(piece).decode(), end="")


def dump(pieces: Iterable[bytes | bytearray]) -> None:
    """Print bytes as lines of base64, and then their hash."""
    digest = hashlib.sha256()
    for piece in pieces:
        watchdog.feed()
        digest.update(piece)
        print(binascii.b2a_base64(piece).decode(), end="")
    print(binascii.hexlify(digest.digest()[:8]).decode())


def application(size: int) -> None:
    """The start of the running application, which describes it."""
    import esp32  # type: ignore[import-not-found]

    start = bytearray(size)
    esp32.Partition(esp32.Partition.RUNNING).readblocks(0, start)
    dump([start])


def flash(offset: int, size: int) -> None:
    import esp  # type: ignore[import-not-found]

    def pieces() -> Iterator[bytearray]:
        piece = bytearray(384)
        for at in range(offset, offset + size, len(piece)):
            esp.flash_read(at, piece)
            yield piece

    dump(pieces())


def names(last_pool: int) -> None:
    """Every name built into a pinned image, in the order of its number, each after its length."""

    def pieces(pool: int) -> Iterator[bytearray]:
        if previous := machine.mem32[pool + _PREV]:
            yield from pieces(previous)
        piece = bytearray()
        for number in range(machine.mem32[pool + _LEN]):
            length = machine.mem8[machine.mem32[pool + _LENGTHS] + number]
            text = machine.mem32[pool + _QSTRS + 4 * number]
            piece.append(length)
            for at in range(text, text + length):
                piece.append(machine.mem8[at])
            if len(piece) > 256:
                yield piece
                piece = bytearray()
        yield piece

    dump(pieces(last_pool))


def begin(path: str) -> None:
    finish()
    drafts.append(open(path, "wb"))


def append(encoded: bytes) -> None:
    watchdog.feed()
    drafts[0].write(binascii.a2b_base64(encoded))


def inflate(encoded: bytes, window_bits: int) -> None:
    watchdog.feed()
    stream = deflate.DeflateIO(io.BytesIO(binascii.a2b_base64(encoded)), deflate.RAW, window_bits)
    while size := stream.readinto(block):
        drafts[0].write(block[:size])


def finish() -> None:
    if drafts:
        drafts.pop().close()


def make_folders(path: str) -> None:
    """Make the folders that a file at `path` needs."""
    parts = path.split("/")
    for depth in range(1, len(parts)):
        if not exists(folder := "/".join(parts[:depth])):
            os.mkdir(folder)


def move(source: str, path: str) -> None:
    watchdog.feed()
    try:
        os.rename(source, path)
    except OSError:
        make_folders(path)
        os.rename(source, path)


def clear(folder: str) -> None:
    """Remove a folder and all that is in it, if it is there."""
    if not exists(folder):
        return
    for name in os.listdir(folder):
        watchdog.feed()
        path = folder + "/" + name
        if os.stat(path)[0] & _FOLDER:
            clear(path)
        else:
            os.remove(path)
    os.rmdir(folder)


def remove(path: str) -> None:
    """Remove a file, and any folder that this empties: an empty one would shadow a module of its name."""
    watchdog.feed()
    os.remove(path)
    while (path := path.rpartition("/")[0]) and path != "scenes" and not os.listdir(path):
        os.rmdir(path)
