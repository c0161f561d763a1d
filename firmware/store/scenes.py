"""Scenes and playlists by name: a file each, so that none is held in RAM. `kind` is "scene" or "playlist"."""

from firmware.store import files, storage
from firmware.text.checks import invalid, text, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_NAME = 48
MAX_STORED = 200


def unescape(escaped: str) -> str:
    """Undo %XX escapes, in a URL or a file's name."""
    pieces = escaped.encode().split(b"%")
    try:
        for at in range(1, len(pieces)):
            pieces[at] = bytes.fromhex(pieces[at][:2].decode() or "?") + pieces[at][2:]
        return b"".join(pieces).decode()
    except ValueError:
        raise invalid("name", "is not percent-encoded UTF-8")


def path(kind: str, name: Any) -> str:
    name = text(name, kind + " name", MAX_NAME)
    if "/" in name or "\\" in name or name != name.strip() or not name.strip("."):
        raise invalid(kind + " name", "must not hold a slash, be only dots, or start or end in a space")
    # Capitals are escaped too, for the sake of laptops whose disks ignore case.
    plain = [chr(b) if 97 <= b <= 122 or 48 <= b <= 57 or b == 45 else "%%%02x" % b for b in name.encode()]
    return "%ss/%s.json" % (kind, "".join(plain))


def names(kind: str) -> list[str]:
    found = files.listing(kind + "s")
    for at, file in enumerate(found):
        try:
            found[at] = unescape(file[:-5]) if file.endswith(".json") else ""
        except ValueError:
            found[at] = ""  # not a file of ours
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
    if not files.exists(file) and len(files.listing(kind + "s")) >= MAX_STORED:
        raise invalid(kind, "%d are stored, which is the most; delete one" % MAX_STORED, 409)
    storage.save(file, data)
