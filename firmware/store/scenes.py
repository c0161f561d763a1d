"""Scenes and playlists by name: a file each, so that none is held in RAM. `kind` is "scene" or "playlist"."""

from firmware.store import files, storage
from firmware.text.checks import invalid, text, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_NAME = 48
MAX_STORED = 200

# In a file's name every other byte is escaped: capitals too, for the sake of laptops whose disks ignore case.
_UNESCAPED = b"abcdefghijklmnopqrstuvwxyz0123456789-"
_SUFFIX = ".json"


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


def path(kind: str, name: Any) -> str:
    name = text(name, kind + " name", MAX_NAME)
    if "/" in name or "\\" in name or name != name.strip() or not name.strip("."):
        raise invalid(kind + " name", "must not hold a slash, be only dots, or start or end in a space")
    escaped = "".join(chr(byte) if byte in _UNESCAPED else "%%%02x" % byte for byte in name.encode())
    return _folder(kind) + "/" + escaped + _SUFFIX


def _folder(kind: str) -> str:
    return kind + "s"


def _name_of(file: str) -> str:
    """Empty for a file that is not one of ours."""
    try:
        return unescape(file[: -len(_SUFFIX)]) if file.endswith(_SUFFIX) else ""
    except ValueError:
        return ""


def names(kind: str) -> list[str]:
    found = files.listing(_folder(kind))
    # In place, so that a full folder's names are never held twice.
    for at, file in enumerate(found):
        found[at] = _name_of(file)
    return sorted(name for name in found if name)


def get(kind: str, name: Any) -> dict[str, Any]:
    data = storage.load(path(kind, name))
    if data is None:
        # A name that was typed or spoken rarely has the right capitals.
        stored = names(kind)
        alike = [other for other in stored if other.lower() == name.lower() and other != name]
        data = storage.load(path(kind, alike[0])) if alike else None
        if data is None:
            raise unknown(kind, name, "a stored " + kind, stored, 404)
    return data


def put(kind: str, name: str, data: dict[str, Any]) -> None:
    file = path(kind, name)
    if not files.exists(file) and len(files.listing(_folder(kind))) >= MAX_STORED:
        raise invalid(kind, "%d are stored, which is the most; delete one" % MAX_STORED, 409)
    storage.save(file, data)
