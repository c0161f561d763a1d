"""Finds out, at the REPL and with no network, what to link a board's code for."""

import base64
import contextlib

from firmware.chip import pinned
from tungsten.build import runtime
from tungsten.errors import UserError
from tungsten.stock import download, partitions, pinning
from tungsten.usb.repl import Repl, digest


class TableCutShort(UserError):
    """MicroPython runs, but finds no partitions, and so no files."""


def _runs_pinned(board: Repl) -> bool:
    if not pinning.has_image(board.target):
        return False
    start = board.run(f"application({pinning.ELF_SHA256_END})")
    return pinning.is_application(board.target, _checked(start, "MicroPython's description"))


def runtime_of(board: Repl) -> runtime.Runtime | None:
    """None unless the board runs a pinned image."""
    if not _runs_pinned(board):
        return None
    if cached := download.cached(board.target):
        return runtime.of_image(cached.path.read_bytes())
    chip = board.target.name
    listing = _checked(board.run(f"names({pinned.IMAGES[chip]['rom_pool']})"), "MicroPython's list of names")
    return runtime.pinned(chip, _split(listing))


def table_of(board: Repl) -> list[partitions.Partition]:
    """The board's partitions. Ask this first: without a whole table, asking for a partition is a crash."""
    table = _read_flash(board, partitions.TABLE_OFFSET, partitions.TABLE_SIZE)
    # ESP-IDF's bootloader accepts a table that lacks its MD5 row, but the pinned application does not.
    if not partitions.is_whole(table):
        start = _read_flash(board, partitions.FACTORY.offset, pinning.ELF_SHA256_END)
        if pinning.is_application(board.target, start):
            raise TableCutShort(
                "the board's partition table is cut short; hold its BOOT button, tap RESET, let go of BOOT "
                "and run `tungsten deploy`, which repairs it and keeps its files"
            )
    return partitions.read(table)


def _read_flash(board: Repl, offset: int, size: int) -> bytes:
    return _checked(board.run(f"flash({offset},{size})"), "what the flash holds")[:size]


def _checked(printed: str, what: str) -> bytes:
    """What the agent's `dump` printed. One wrong name would link code that calls the wrong thing."""
    with contextlib.suppress(ValueError):
        *lines, expected = printed.split()
        content = b"".join(map(base64.b64decode, lines))
        if digest(content) == expected:
            return content
    raise UserError(f"{what} was garbled on its way from the board; check the cable and try again")


def _split(listing: bytes) -> list[bytes]:
    """Names that each follow a byte with their length."""
    names, at = [], 0
    while at < len(listing):
        end = at + 1 + listing[at]
        names.append(listing[at + 1 : end])
        at = end
    return names
