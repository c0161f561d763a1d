"""Scenes and playlists by name: a file each. Only their names are held in RAM. `kind` is "scene" or "playlist"."""

from micropython import const

from firmware.store import files, storage
from firmware.store import names as paged
from firmware.text import naming
from firmware.text.checks import invalid, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.store.names import Pages

MAX_NAME = 48
MAX_STORED = 200
# A backup's sections that hold items by name, and the kind of their items.
SECTIONS = (("scenes", "scene"), ("playlists", "playlist"))

# In a file's name every other byte is escaped: capitals too, for the sake of laptops whose disks ignore case.
_UNESCAPED = b"abcdefghijklmnopqrstuvwxyz0123456789-"
_SUFFIX = ".json"
# Names that take more than this are read from the flash each time.
_MOST_REMEMBERED_BYTES = const(6000)


def unescape(escaped: str) -> str:
    """Undo %XX escapes, in a URL or a file's name."""
    start, *escapes = escaped.encode().split(b"%")
    pieces = [start]
    try:
        for piece in escapes:
            if len(piece) < 2:
                raise ValueError
            pieces.append(bytes.fromhex(piece[:2].decode()) + piece[2:])
        return b"".join(pieces).decode()
    except ValueError:
        raise invalid("name", "is not percent-encoded UTF-8")


def check_name(kind: str, name: Any, is_stored: bool = True) -> str:
    """The name, composed. Raises Invalid unless it could be that of something stored, or else of something new."""
    checked = naming.name(name, kind + " name", MAX_NAME, is_stored)
    if "/" in checked or "\\" in checked or checked != checked.strip() or not checked.strip("."):
        raise invalid(kind + " name", "must not hold a slash, be only dots, or start or end in a space")
    return checked


def path(kind: str, name: Any) -> str:
    """The file for this very spelling."""
    check_name(kind, name)
    # Not chr(), whose results MicroPython keeps for good.
    letters = [("%c" if byte in _UNESCAPED else "%%%02x") % byte for byte in name.encode()]
    return _folder(kind) + "/" + "".join(letters) + _SUFFIX


def _folder(kind: str) -> str:
    return kind + "s"


def _name_of(file: str) -> str:
    """Empty for a file that is not one of ours."""
    try:
        name = unescape(file[: -len(_SUFFIX)])
        return name if file.endswith(_SUFFIX) and check_name("", name) else ""
    except ValueError:
        return ""


def _pages(kind: str) -> Pages:
    pages = (files.remembered or {}).get(kind)
    if pages is None:
        pages = ()
        for file in files.long_listing(_folder(kind)):
            if name := _name_of(file):
                pages = paged.with_name(pages, name)
        _remember(kind, pages)
    return pages


def _remember(kind: str, pages: Pages) -> None:
    if files.remembered is not None:
        files.remembered.pop(kind, None)
        if sum(map(len, pages)) <= _MOST_REMEMBERED_BYTES:
            files.remembered[kind] = pages


def names(kind: str) -> Iterator[str]:
    """In order, and as they are now."""
    return paged.each(_pages(kind))


def spelling(kind: str, typed: str) -> str:
    """The stored name that is meant, or nothing. One that was typed or spoken rarely has the right capitals."""
    pages = _pages(kind)
    return typed if paged.holds(pages, typed) else naming.spelling(typed, paged.each(pages))


def stored_as(kind: str, typed: str, is_stored: bool = False) -> str:
    """The spelling that a name is stored under, or would be. Here, other capitals make another name."""
    wanted = check_name(kind, typed)
    if max(typed.encode()) <= ord("~"):
        return wanted
    found = spelling(kind, typed)
    return found if naming.composed(found) == wanted else check_name(kind, typed, is_stored)


def get(kind: str, name: Any) -> dict[str, Any]:
    data = storage.load(path(kind, name))
    if data is None and (stored := spelling(kind, name)):
        data = storage.load(path(kind, stored))
    if data is None:
        raise unknown(kind, name, "a stored " + kind, names(kind), 404)
    return data


def put(kind: str, name: str, data: dict[str, Any]) -> None:
    save(kind, stored_as(kind, name), data)


def save(kind: str, name: str, data: dict[str, Any], most: int = MAX_STORED) -> None:
    """Under this very spelling."""
    file, pages = path(kind, name), _pages(kind)
    if paged.count(pages) >= most and not paged.holds(pages, name):
        raise invalid(kind, "%d are stored, which is the most; delete one" % MAX_STORED, 409)
    pages = paged.with_name(pages, name)
    storage.save(file, data)
    _remember(kind, pages)


def delete(kind: str, name: str) -> None:
    name = stored_as(kind, name, True)
    pages = paged.without_name(_pages(kind), name)
    if not storage.remove(path(kind, name)):
        raise unknown(kind, name, "a stored " + kind, names(kind), 404)
    _remember(kind, pages)
