"""What needs no token: the page, a scene's play link, and signing in on the set-up network."""

from firmware.net.api import access
from firmware.net.http.response import Response, shipped_file
from firmware.store import scenes
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.request import Request


def answer(device: Device, request: Request) -> Response:
    setup_address = _setup_address(device, request)
    if setup_address and request.headers.get("host", "").partition(":")[0] != setup_address:
        # This is what makes a phone open the page by itself. It also keeps the token from other names' pages.
        return _redirect("http://%s/" % setup_address)
    if request.method in ("GET", "HEAD"):
        if request.path == "/":
            return _page()
        if request.path.startswith("/play/"):
            return _play(device, request)
        if setup_address:
            if request.path == "/setup" and not request.is_cross_site():
                # Anyone on the set-up network has shown its password.
                return Response({"token": device.keys["token"], "name": device.config["name"]})
            return _redirect("/")
    raise invalid("path", "there is no such route", 404)


def _setup_address(device: Device, request: Request) -> str | None:
    """The board's address on the set-up network, if that is where the request comes from."""
    # The home network may use the same addresses, so nobody counts while that is joined.
    if device.access_point is None or device.station.isconnected():
        return None
    address: str = device.access_point.ifconfig()[0]
    same_subnet = request.connection.peer.rpartition(".")[0] == address.rpartition(".")[0]
    return address if same_subnet else None


def _redirect(location: str) -> Response:
    return Response(b"", 302, {"Location": location})


def _page() -> Response:
    headers = {
        "Content-Type": "text/html; charset=utf-8",
        "Content-Encoding": "gzip",
        "X-Frame-Options": "DENY",
    }
    return Response(shipped_file("firmware/web/index.html.gz"), 200, headers)


def _play(device: Device, request: Request) -> Response:
    access.require_play_key(device, request)
    name = scenes.unescape(request.path[len("/play/") :])
    name = scenes.spelling("scene", name) or name
    if request.method == "HEAD":
        scenes.get("scene", name)  # as a messenger does for its preview of the link, which must play nothing
    else:
        device.director.command({"scene": name})
    return Response({"scene": name})
