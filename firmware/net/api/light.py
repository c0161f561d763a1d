"""What the light is showing: its state, its last frame, and the WebSocket that follows both."""

import json

from micropython import const

from firmware.net.api import status
from firmware.text import jsontext
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.app import Device
    from firmware.net.http.framing import Message
    from firmware.net.http.request import Request
    from firmware.net.http.response import Body

_FRAME_PIECE = const(256)


async def get_state(device: Device, request: Request) -> Body:
    return device.director.snapshot()


async def change_state(device: Device, request: Request) -> Body:
    device.director.command(await request.json())
    return device.director.snapshot()


async def get_frame(device: Device, request: Request) -> Body:
    # Copied now, so that all of it is of one frame; in pieces, so that it needs no large block.
    return _as_hex([_cut(output.wire) for output in device.director.engine.outputs])


def _cut(wire: bytearray) -> list[bytearray]:
    return [wire[at : at + _FRAME_PIECE] for at in range(0, len(wire), _FRAME_PIECE)]


def _as_hex(wires: list[list[bytearray]]) -> Iterator[str]:
    yield '{"outputs": ['
    for index, pieces in enumerate(wires):
        yield ', "' if index else '"'
        for piece in pieces:
            yield piece.hex()
        yield '"'
    yield "]}"


async def follow(device: Device, request: Request) -> None:
    """Pushes the state and the status, answers "frame", and takes commands."""
    if device.config.get("no_live_view"):
        raise invalid(
            "WebSocket", "this board has no memory for one; its status says what would cure that", 503
        )

    from firmware.net.http import websocket

    director = device.director

    def news(changed: bool) -> str:
        return json.dumps({"state": director.snapshot()} if changed else {"status": status.brief(device)})

    def reply(message: bytes) -> list[Message]:
        if message == b"frame":
            # Not copied: at worst, a slow reader's preview shows parts of two frames.
            return [(bytes([index]), output.wire) for index, output in enumerate(director.engine.outputs)]
        try:
            director.command(jsontext.parse(message, "message"))
        except Invalid as error:
            return [json.dumps({"error": str(error)})]
        return []

    await websocket.serve(device, request, news, reply, "tungsten")
