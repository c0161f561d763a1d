"""Who may use the WLED API, and what each of its paths answers."""

import json

from firmware.net.http.response import Response
from firmware.net.wled import commands
from firmware.net.wled.facade import Facade
from firmware.net.wled.state import info, state, state_and_info
from firmware.text import jsontext
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_ROOTS = ("json", "presets.json", "ws")
_TAKE_COMMANDS = ("/json", "/json/si", "/json/state")
_LOCAL_ENDINGS = (".local", ".lan", ".home", ".home.arpa", ".internal", ".localdomain")


def _everything(facade: Facade) -> Iterator[str]:
    yield '{"state": ' + json.dumps(state(facade))
    yield ', "info": ' + json.dumps(info(facade))
    yield ', "effects": ' + _effects(facade)
    yield ', "palettes": ' + _palettes(facade) + "}"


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


def _check_caller(request: Request) -> None:
    """A site could point its own name at this board, and its pages would then pass as the board's own."""
    if request.is_cross_site():
        raise invalid("Origin", "another web site may not use this API", 403)
    host = request.headers.get("host", "").lower().partition(":")[0].rstrip(".")
    is_address = not host.strip("0123456789.")
    if "." in host and not is_address and not any(host.endswith(ending) for ending in _LOCAL_ENDINGS):
        raise invalid("Host", "use the board's address, or a local name such as one in .local", 403)


async def _answer(facade: Facade, request: Request) -> Response | bool | None:
    """As `Device.other_routes` asks."""
    if request.path.split("/")[1] not in _ROOTS:
        return None
    _check_caller(request)
    path = request.path.rstrip("/")
    if path not in _HANDLERS and path != "/ws":
        raise invalid("path", "is not in the part of the WLED API that Tungsten has", 404)
    if request.method == "POST" and path in _TAKE_COMMANDS:
        wants_state = commands.obey(facade, await request.json())
        if not wants_state:
            return Response({"success": True})
    elif request.method != "GET":
        raise invalid("method", "this path can only be read", 405)
    if path == "/ws":
        await _follow(facade, request)
        return False
    return Response(_HANDLERS[path](facade))


async def _follow(facade: Facade, request: Request) -> None:
    from firmware.net.http import websocket

    def news(changed: bool) -> str | None:
        return json.dumps(state_and_info(facade)) if changed else None

    def reply(message: bytes) -> list[str | bytes]:
        try:
            # A client that does not ask for the state hears of the change all the same, as news.
            wants_state = commands.obey(facade, jsontext.parse(message, "message"))
            return [json.dumps(state_and_info(facade))] if wants_state else []
        except Invalid as error:
            return [json.dumps({"error": str(error)})]

    await websocket.serve(facade.device, request, news, reply)


async def run(device: Device) -> None:
    facade = Facade(device)
    device.other_routes = lambda request: _answer(facade, request)
