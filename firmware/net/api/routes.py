"""Who may ask for what, and which module answers. docs/openapi.json describes every route."""

import gc

from firmware.store import files
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

# A line for each path under /api/, with * for a name: its methods, and its module in
# `firmware.net.api`, which is loaded only while it answers. One string takes the least RAM.
API = """
state GET,POST -
status GET -
frame GET lists
ws GET -
scenes GET stored
scenes/* GET,PUT,DELETE stored
scenes/*/play POST stored
playlists GET stored
playlists/* GET,PUT,DELETE stored
playlists/*/play POST stored
schedule GET,PUT settings
config GET,PUT settings
restart POST settings
backup GET backup
restore POST backup
effects GET lists
palettes GET lists
parts GET lists
keys GET lists
"""


def matches(given: str, secret: str) -> bool:
    """Compares in a time that does not depend on where they differ."""
    difference = len(given) ^ len(secret)
    for one, other in zip(given.encode(), secret.encode()):
        difference |= one ^ other
    return not difference


async def answer(device: Device, request: Request) -> Any:
    """A Response or JSON data; or None if the handler took the connection over."""
    if request.path[:5] != "/api/":
        response = await device.other_routes(request) if device.other_routes else None
        if response is None:
            return files.borrow("firmware.net.api.public").answer(device, request)
        return None if response is False else response

    if request.is_cross_site():
        raise invalid("Origin", "another web site may not use this API", 403)
    # A browser cannot add a header to a WebSocket, but it can offer a subprotocol.
    token = request.headers.get("sec-websocket-protocol", "").partition("token.")[2].partition(",")[0]
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    if not matches(bearer.strip() if scheme.lower() == "bearer" else token, device.keys["token"]):
        raise invalid("Authorization", "send the device's token, as Bearer TOKEN", 401)
    request.connection.trusted = True

    parts = request.path[5:].split("/")
    line = API.partition("\n%s " % "/".join(parts[:1] + ["*"] * (len(parts) > 1) + parts[2:]))[2]
    if not line:
        raise invalid("path", "there is no such route", 404)
    methods, module = line.partition("\n")[0].split()
    if request.method not in methods.split(","):
        raise invalid("method", "this route takes " + methods, 405)
    if module != "-":
        return await files.borrow("firmware.net.api." + module).answer(device, request, parts)
    if parts[0] == "ws":
        return await files.load("firmware.net.api.live").answer(device, request)
    if parts[0] == "status":
        if "collect" in request.query:
            gc.collect()
        live = gc.mem_alloc()
        return files.borrow("firmware.net.api.details").full(device, live)
    if request.method == "POST":
        device.director.command(await request.json())
    return device.director.snapshot()
