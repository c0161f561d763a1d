"""Users' data on flash: versioned JSON files that are wholly old or wholly new."""

import json
import os

from micropython import const

from firmware.chip.wire import keep_up
from firmware.store import files
from firmware.text import jsontext, report
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1

_DRAFT = "saving.tmp"
_ENOSPC = const(28)  # which MicroPython's errno module lacks


def save(path: str, data: dict[str, Any], can_be_remade: bool = False) -> None:
    """Withdraws any error whose subject is `path`. A power cut may leave a new file empty if it `can_be_remade`."""
    record = dict(data)
    record["version"] = FORMAT
    content = json.dumps(record).encode()
    try:
        # LittleFS keeps a file's old content until it is closed, and renames ten times slower than it writes.
        if files.is_littlefs() and (can_be_remade or files.exists(path)):
            _write(path, content)
        else:
            _write_by_draft(path, content)
    except OSError as error:
        remove(_DRAFT)
        cause = "the flash is full; delete some scenes" if error.errno == _ENOSPC else str(error)
        raise invalid(path, "not saved, and the old one is kept: " + cause, 409)
    report.mended(path)
    keep_up()


def _write(path: str, content: bytes) -> None:
    files.settle(for_long=True)
    with open(path, "wb") as file:
        file.write(content)


def _write_by_draft(path: str, content: bytes) -> None:
    """A new file would otherwise be there, and empty, from the moment that it was opened."""
    folder = path.rpartition("/")[0]
    if folder and not files.exists(folder):
        os.mkdir(folder)
    _write(_DRAFT, content)
    files.settle(for_long=True)
    os.rename(_DRAFT, path)


def recover() -> None:
    """For start-up: after a power cut in mid-rename, LittleFS can hide an entry until its next write."""
    remove(_DRAFT)


def load(path: str) -> dict[str, Any] | None:
    """A file's data, or None. A damaged file is renamed to `.damaged` and reported."""
    content = files.read(path)
    keep_up()
    if content is None:
        return None
    try:
        data = fields(jsontext.parse(content, path), path)
    except Invalid as error:
        report.error("%s; set aside as %s.damaged" % (error, path), path)
        if files.remembered:
            files.remembered.clear()
        files.settle()
        try:
            os.rename(path, path + ".damaged")
        except OSError:
            pass  # a full flash: it stays where it is, and is reported again
        return None
    if str(data.pop("version", FORMAT)) != str(FORMAT):
        raise invalid(path, "was saved by a newer Tungsten; update this one to read it", 409)
    return data


def remove(path: str) -> bool:
    report.mended(path)
    files.settle(for_long=True)
    try:
        os.remove(path)
    except OSError:
        return False
    return True
