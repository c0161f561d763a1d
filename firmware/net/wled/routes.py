"""Who may use the WLED API, and what each of its paths answers."""

import json

from micropython import const

from firmware.net.http.response import Response
from firmware.store import files
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

# One string and numbers for its words, because each short string would stay in RAM for good.
_PATHS = (
    "/json /json/si /json/state /json/info /json/effects /json/eff /json/palettes /json/pal"
    " /json/fxdata /json/cfg /presets.json /ws"
)
_ALL = const(0)
_BOTH = const(1)
_STATE = const(2)
_INFO = const(3)
_PALETTES = const(6)
_CONTROLS = const(8)
_CFG = const(9)
_PRESETS = const(10)
_SOCKET = const(11)

# LedFx will not go on without this. It is fixed, and says nothing of the real config.
_SETTINGS = '{"if":{"live":{"en":true,"timeout":25,"maxbri":true,"no-gc":true,"dmx":{"mode":4}}}}'


def _check_caller(request: Request) -> None:
    """A site could point its own name at this board, and its pages would then pass as the board's own."""
    if request.is_cross_site():
        raise invalid("Origin", "another web site may not use this API", 403)
    name = request.headers.get("host", "").lower().partition(":")[0].rstrip(".")
    endings = ".local .lan .home .home.arpa .internal .localdomain".split()
    if "." in name and name.strip("0123456789.") and not any(name.endswith(end) for end in endings):
        raise invalid("Host", "use the board's address, or a local name such as one in .local", 403)


async def answer(device: Device, memo: dict[str, Any], request: Request) -> Any:
    """A Response, or False for the WebSocket."""
    _check_caller(request)
    path = request.path.rstrip("/")
    if path not in _PATHS.split():
        raise invalid("path", "is not in the part of the WLED API that Tungsten has", 404)
    route = _PATHS.split().index(path)
    body: Any = None
    if request.method == "POST" and route <= _STATE:
        given = await request.json()
        if not files.borrow("firmware.net.wled.commands").obey(device, memo, given):
            body = '{"success":true}'
    elif request.method != "GET":
        raise invalid("method", "this path can only be read", 405)
    if route == _SOCKET:
        return False
    if route == _PRESETS:
        body = files.borrow("firmware.net.wled.presets").document(request.connection)
    elif route == _CFG:
        body = _SETTINGS
    elif not body:
        body = _document(device, memo, route)
    return Response(body)


def _document(device: Device, memo: dict[str, Any], route: int) -> Any:
    state = files.borrow("firmware.net.wled.state")
    if route == _ALL:
        lists = ',"effects":%s,"palettes":%s}' % (
            json.dumps(state.effects(memo)),
            json.dumps(state.palettes(memo)),
        )
        return state.both(device, memo)[:-1] + lists
    if route == _BOTH:
        return state.both(device, memo)
    if route == _STATE:
        return state.state(device, memo)
    if route == _INFO:
        return state.info(device, memo)
    if route == _CONTROLS:
        # An empty description asks for the usual controls.
        return json.dumps([""] * len(state.effects(memo)))
    return json.dumps(state.effects(memo) if route < _PALETTES else state.palettes(memo))
