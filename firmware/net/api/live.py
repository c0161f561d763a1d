"""/api/ws: pushes the state and the status, answers "frame", and takes commands."""

import json

from firmware.net.api import status
from firmware.net.http import websocket
from firmware.text import jsontext
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.request import Request


async def answer(device: Device, request: Request) -> None:
    director = device.director

    def news(changed: bool) -> str:
        return json.dumps({"state": director.snapshot()} if changed else {"status": status.brief(device)})

    def reply(message: bytes) -> list[str | bytes]:
        if message == b"frame":
            return [bytes([at]) + output.wire for at, output in enumerate(director.engine.outputs)]
        try:
            director.command(jsontext.parse(message, "message"))
        except Invalid as error:
            return [json.dumps({"error": str(error)})]
        return []

    await websocket.serve(device, request, news, reply, "tungsten")
