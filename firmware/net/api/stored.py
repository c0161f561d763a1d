"""/api/scenes and /api/playlists."""

from firmware.store import files, storage
from firmware.text.checks import unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request


async def answer(device: Device, request: Request, parts: list[str]) -> Any:
    shelf = files.borrow("firmware.store.scenes")
    director = device.director
    kind = parts[0][:-1]
    if len(parts) == 1:
        return {parts[0]: shelf.names(kind)}
    name = shelf.unescape(parts[1])
    path = shelf.path(kind, name)
    if request.method == "GET":
        return shelf.get(kind, name)
    if request.method == "POST":
        director.command({kind: name, "restart": True})
        return director.snapshot()
    if request.method == "DELETE":
        if not storage.remove(path):
            raise unknown(kind, name, "a stored " + kind, shelf.names(kind), 404)
        result = {"deleted": name}
    else:
        check = director.check_scene if kind == "scene" else files.borrow("firmware.control.playlist").check
        result = check(await request.json())
        shelf.put(kind, name, result)
    device.library_changed()
    return result
