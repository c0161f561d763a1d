"""The WLED JSON API's door. What answers is loaded only for as long as it takes."""

from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request


async def run(device: Device) -> None:
    # What clients have set that has no exact place in our state, and two lists of names, by WLED's keys.
    memo: dict[str, Any] = {}

    def news(changed: bool) -> Any:
        return files.borrow("firmware.net.wled.state").both(device, memo) if changed else None

    def reply(message: bytes) -> Any:
        return files.borrow("firmware.net.wled.commands").reply(device, memo, message)

    async def answer(request: Request) -> Any:
        if request.path.split("/")[1] not in "json presets.json ws".split():
            return None
        response = await files.borrow("firmware.net.wled.routes").answer(device, memo, request)
        if response is False:
            await files.load("firmware.net.http.websocket").serve(device, request, news, reply)
        return response

    device.other_routes = answer
