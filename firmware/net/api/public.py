"""What needs no token: the page, a scene's play link, and signing in on the set-up network."""

from firmware.net.api import routes
from firmware.net.http.response import Response
from firmware.store import files
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request


def answer(device: Device, request: Request) -> Any:
    # Anyone on the set-up network has shown its password. The home network may use the same addresses.
    address = device.access_point and not device.station.isconnected() and device.access_point.ifconfig()[0]
    setting_up = address and request.connection.peer.rpartition(".")[0] == address.rpartition(".")[0]
    if setting_up and request.headers.get("host", "").partition(":")[0] != address:
        # This is what makes a phone open the page by itself. It also keeps the token from other names' pages.
        return Response(b"", 302, {"Location": "http://%s/" % address})
    if request.method == "GET" or request.method == "HEAD" and request.path == "/":
        if request.path == "/":
            headers = {
                "Content-Type": "text/html; charset=utf-8",
                "Content-Encoding": "gzip",
                "X-Frame-Options": "DENY",
            }
            return Response(
                files.borrow("firmware.net.api.lists").chunks("firmware/web/index.html.gz"), 200, headers
            )
        if request.path.startswith("/play/"):
            return _play(device, request)
        if request.path == "/setup" and setting_up and not request.is_cross_site():
            return {"token": device.keys["token"], "name": device.config["name"]}
        if setting_up:
            return Response(b"", 302, {"Location": "/"})
    raise invalid("path", "there is no such route", 404)


def _play(device: Device, request: Request) -> Any:
    if not routes.matches(
        ("&" + request.query).partition("&key=")[2].partition("&")[0], device.keys["play_key"]
    ):
        raise invalid("key", "add the device's play key, as ?key=KEY", 401)
    name = files.borrow("firmware.store.scenes").unescape(request.path[6:])
    device.director.command({"scene": name})
    return {"scene": name}
