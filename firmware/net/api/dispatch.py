"""Hands a request to whatever answers it: the API, a protocol or the page."""

from firmware.net.api import access, routes
from firmware.net.http.response import Response

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.request import Request


async def answer(device: Device, request: Request) -> Response | None:
    """None if a handler took the connection over."""
    if not request.path.startswith("/api/"):
        return await _answer_without_token(device, request)
    access.require_token(device, request)
    body = await routes.handler_for(request)(device, request)
    return None if body is None else Response(body)


async def _answer_without_token(device: Device, request: Request) -> Response | None:
    if device.other_routes:
        response = await device.other_routes(request)
        if response is not None:
            return response if isinstance(response, Response) else None

    from firmware.net.api import page

    return page.answer(device, request)
