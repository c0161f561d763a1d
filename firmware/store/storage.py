"""Users' data on flash: versioned JSON files that are wholly old or wholly new."""

import json
import os

from micropython import const

from firmware.store import files
from firmware.text import jsontext, report
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1

_DRAFT = "saving.tmp"
_ENOSPC = const(28)  # which MicroPython's errno module lacks


def save(path: str, data: dict[str, Any]) -> None:
    record = dict(data)
    record["version"] = FORMAT
    content = json.dumps(record).encode()
    folder = path.rpartition("/")[0]
    files.settle()
    try:
        if folder and not files.exists(folder):
            os.mkdir(folder)
        with open(_DRAFT, "wb") as file:
            file.write(content)
        # LittleFS replaces the target in one step.
        os.rename(_DRAFT, path)
    except OSError as error:
        remove(_DRAFT)
        cause = "the flash is full; delete some scenes" if error.errno == _ENOSPC else str(error)
        raise invalid(path, "not saved, and the old one is kept: " + cause, 409)


def recover() -> None:
    """For start-up: after a power cut in mid-rename, LittleFS can hide an entry until its next write."""
    remove(_DRAFT)


def load(path: str) -> dict[str, Any] | None:
    """A file's data, or None. A damaged file is renamed to `.damaged` and reported."""
    content = files.read(path)
    if content is None:
        return None
    try:
        data = fields(jsontext.parse(content, path), path)
    except Invalid as error:
        report.error("%s; set aside as %s.damaged" % (error, path))
        try:
            os.rename(path, path + ".damaged")
        except OSError:
            pass  # a full flash: it stays where it is, and is reported again
        return None
    if str(data.pop("version", FORMAT)) != str(FORMAT):
        raise invalid(path, "was saved by a newer Tungsten; update this one to read it", 409)
    return data


def remove(path: str) -> bool:
    files.settle()
    try:
        os.remove(path)
    except OSError:
        return False
    return True
