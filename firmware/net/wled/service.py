"""Who may use the WLED API, and what each of its paths answers."""

import json

from firmware.chip import unloading
from firmware.net.http.response import Response
from firmware.net.wled import commands
from firmware.net.wled.facade import Facade
from firmware.net.wled.state import info, state, state_and_info
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_ROOTS = ("json", "presets.json", "ws", "win", "reset")
_TAKE_COMMANDS = ("/json", "/json/si", "/json/state")
# Nobody can register a name under these. That is not so of .box, which some routers use.
_LOCAL_ENDINGS = (".local", ".lan", ".home", ".home.arpa", ".internal", ".localdomain")
_LIST_IT = '; if the name is yours, add it to "hosts" in the config'


def _everything(facade: Facade) -> Response:
    """In pieces, since the heap may have no room for it whole."""
    pieces = (
        ('{"state": ' + json.dumps(state(facade))).encode(),
        (', "info": ' + json.dumps(info(facade))).encode(),
        (', "effects": ' + _effects(facade)).encode(),
        (', "palettes": ' + _palettes(facade) + "}").encode(),
    )
    return Response(iter(pieces), 200, {"Content-Length": str(sum(map(len, pieces)))})


def _effects(facade: Facade) -> str:
    return facade.effects.as_json()


def _palettes(facade: Facade) -> str:
    return facade.palettes.as_json()


def _effect_controls(facade: Facade) -> list[str]:
    """An empty description asks for the usual controls."""
    return [""] * facade.effects.count


def _settings(facade: Facade) -> dict[str, Any]:
    """LedFx will not go on without these. They are fixed, and say nothing of the real config."""
    return {"if": {"live": {"en": True, "timeout": 25, "maxbri": True, "no-gc": True, "dmx": {"mode": 4}}}}


def _presets(facade: Facade) -> Iterator[str]:
    yield '{"0": {}'
    for number, preset in facade.presets.described():
        yield ', "%d": %s' % (number, json.dumps(preset))
    yield "}"


_HANDLERS: dict[str, Callable[[Facade], Any]] = {
    "/json": _everything,
    "/json/si": state_and_info,
    "/json/state": state,
    "/json/info": info,
    "/json/effects": _effects,
    "/json/eff": _effects,
    "/json/palettes": _palettes,
    "/json/pal": _palettes,
    "/json/fxdata": _effect_controls,
    "/json/cfg": _settings,
    "/presets.json": _presets,
}


def _host_name(address: str) -> str:
    return address.lower().partition(":")[0].rstrip(".")


def _check_caller(request: Request, hosts: list[str], is_action: bool) -> None:
    """A site could point its own name at this board, and its pages would then pass as the board's own."""
    host = _host_name(request.headers.get("host", ""))
    # A proxy may send a Host of its own, and then only the Origin has the name that the browser used.
    site = _host_name(request.headers.get("origin", "").partition("://")[2])
    is_elsewhere = request.is_cross_site()
    if is_action and not site:
        # Over plain HTTP, only the Referer tells that a picture or a link on another site asks for this.
        site = _host_name(request.headers.get("referer", ""))
        is_elsewhere = is_elsewhere or site not in ("", host)
    if is_elsewhere and site not in hosts:
        raise invalid("Origin", "another web site may not use this API" + _LIST_IT, 403)
    is_local = "." not in host or any(host.endswith(ending) for ending in _LOCAL_ENDINGS)
    is_address = not host.strip("0123456789.")
    if not (is_local or is_address or host in hosts):
        raise invalid("Host", "this is not the board's address or a local name" + _LIST_IT, 403)


async def _answer(facade: Facade, request: Request) -> Response | bool | None:
    """As `Device.other_routes` asks."""
    root = request.path.split("/")[1].partition("&")[0]
    if root not in _ROOTS:
        return None
    is_action = root in ("win", "reset")
    _check_caller(request, facade.device.config.get("hosts", []), is_action)
    path = request.path.rstrip("/")
    if path not in _HANDLERS and root != "win" and path not in ("/ws", "/reset"):
        raise invalid("path", "is not in the part of the WLED API that Tungsten has", 404)
    if request.method in ("POST", "PUT") and path in _TAKE_COMMANDS:
        given = fields(await request.json(), "")
        undone = commands.obey(facade, given)
        if not given.get("v"):
            return Response({"success": True, "undone": str(undone)} if undone else {"success": True})
    elif is_action and request.method in ("GET", "POST", "HEAD"):
        return _act_on_path(facade, request, root)
    elif request.method not in ("GET", "HEAD"):
        raise invalid("method", "this path can only be read", 405)
    if path == "/ws":
        await _follow(facade, request)
        return False
    body = _HANDLERS[path](facade)
    return body if isinstance(body, Response) else Response(body)


def _act_on_path(facade: Facade, request: Request, root: str) -> Response:
    from firmware.net.wled import win

    unloading.forget(win.__name__)
    if request.method != "HEAD":  # which a link's preview sends
        win.obey(facade, request.path.partition("&")[2] + "&" + request.query if root == "win" else "RB")
    return Response(win.reply(facade), 200, {"Content-Type": "text/xml"})


async def _follow(facade: Facade, request: Request) -> None:
    from firmware.net.http import websocket

    is_fading = False

    def news(changed: bool) -> str | None:
        """Also after a fade: a client that listens does not poll, and would keep the current from before it."""
        nonlocal is_fading
        was_fading, is_fading = is_fading, facade.device.director.engine.transition_left_ms() > 0
        return json.dumps(state_and_info(facade)) if changed or was_fading and not is_fading else None

    def reply(message: bytes) -> list[str | bytes]:
        try:
            # A client that does not ask for the state hears of the change all the same, as news.
            given = fields(jsontext.parse(message, "message"), "")
            commands.obey(facade, given)
            return [json.dumps(state_and_info(facade))] if given.get("v") else []
        except Invalid as error:
            return [json.dumps({"error": str(error)})]

    await websocket.serve(facade.device, request, news, reply)


async def run(device: Device) -> None:
    facade = Facade(device)
    device.other_routes = lambda request: _answer(facade, request)
