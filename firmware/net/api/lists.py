"""/api/effects, /api/palettes, /api/parts, /api/keys and /api/frame."""

from firmware.net.http.response import Response
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_LISTS = {
    "effects": "effects/catalog.json",
    "palettes": "firmware/color/data/palettes.json",
    "parts": "firmware/web/parts.json",
}


async def answer(device: Device, request: Request, parts: list[str]) -> Any:
    if parts[0] == "keys":
        return {"play_key": device.keys["play_key"]}
    if parts[0] == "frame":
        return Response(_frame([bytes(output.wire) for output in device.director.engine.outputs]))
    return Response(chunks(_LISTS[parts[0]]))


def chunks(path: str) -> Iterator[bytes]:
    """A file that ships with the firmware, a piece at a time."""
    files.settle()
    with open(files.CODE + path, "rb") as file:
        while chunk := file.read(1024):
            yield chunk
            files.settle()


def _frame(wires: list[bytes]) -> Iterator[str]:
    """In pieces: a long strip's hex, whole, would be four times its size in copies."""
    yield '{"outputs": ['
    for index, wire in enumerate(wires):
        yield ', "' if index else '"'
        for at in range(0, len(wire), 256):
            yield wire[at : at + 256].hex()
        yield '"'
    yield "]}"
