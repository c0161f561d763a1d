"""What there is to choose from: stored scenes and playlists, and the effects, palettes and parts."""

import json

from micropython import const

from firmware.chip import unloading
from firmware.color import named_palettes
from firmware.net.http.response import shipped_file
from firmware.store import scenes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.app import Device
    from firmware.net.http.request import Request
    from firmware.net.http.response import Body

# Where the name is, once a path such as /api/scenes/NAME/play is split at its slashes.
NAME_SEGMENT = const(3)
_MEMBERS_A_PIECE = const(4)


class Collection:
    """The handlers for the stored scenes, or for the stored playlists."""

    def __init__(self, kind: str) -> None:
        self._kind = kind

    async def names(self, device: Device, request: Request) -> Body:
        return _list_in_pieces(self._kind + "s", scenes.names(self._kind))

    async def get(self, device: Device, request: Request) -> Body:
        return scenes.get(self._kind, self._name(request))

    async def put(self, device: Device, request: Request) -> Body:
        name = self._name(request)
        given = await request.json()
        if self._kind == "scene":
            item = device.director.check_scene(given)
        else:
            from firmware.control import playlist

            item = playlist.check(given)
        scenes.put(self._kind, name, item)
        device.library_changed()
        return item

    async def delete(self, device: Device, request: Request) -> Body:
        name = self._name(request)
        scenes.delete(self._kind, name)
        device.library_changed()
        return {"deleted": name}

    async def play(self, device: Device, request: Request) -> Body:
        name = self._name(request)
        device.director.command({self._kind: scenes.spelling(self._kind, name) or name, "restart": True})
        return device.director.snapshot()

    async def rename(self, device: Device, request: Request) -> Body:
        given = await request.json()

        from firmware.net.api import renaming

        unloading.forget("firmware.net.api.renaming")
        return await renaming.begin(device, self._kind, self._name(request), given, request.connection)

    def _name(self, request: Request) -> str:
        name = scenes.unescape(request.path.split("/")[NAME_SEGMENT])
        scenes.check_name(self._kind, name)
        return name


SCENES = Collection("scene")
PLAYLISTS = Collection("playlist")


def _list_in_pieces(key: str, names: Iterator[str]) -> Iterator[str]:
    """{key: names} as JSON, which whole could take a block of 10 KB."""
    yield "{" + json.dumps(key) + ": ["
    for index, name in enumerate(names):
        yield (", " if index else "") + json.dumps(name)
    yield "]}"


async def get_effects(device: Device, request: Request) -> Body:
    return shipped_file("effects/catalog.json", in_image=False)


async def get_palettes(device: Device, request: Request) -> Body:
    return _object_in_pieces(named_palettes.MEMBERS)


def _object_in_pieces(members: tuple[bytes, ...]) -> Iterator[bytes]:
    for at in range(0, len(members), _MEMBERS_A_PIECE):
        yield (b", " if at else b"{") + b", ".join(members[at : at + _MEMBERS_A_PIECE])
    yield b"}"


async def get_parts(device: Device, request: Request) -> Body:
    return shipped_file("firmware/web/parts.json")
