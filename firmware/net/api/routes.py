"""Which handler answers a request. docs/openapi.json describes every route."""

from firmware.net.api import library, light, settings, status
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from firmware.app import Device
    from firmware.net.http.request import Request
    from firmware.net.http.response import Body

    # It returns the body of a 200, or None if it took the connection over. It refuses by raising Invalid.
    Handler = Callable[[Device, Request], Awaitable[Body | None]]

ROUTES: tuple[tuple[str, str, Handler], ...] = (
    ("GET", "/api/state", light.get_state),
    ("POST", "/api/state", light.change_state),
    ("GET", "/api/frame", light.get_frame),
    ("GET", "/api/ws", light.follow),
    ("GET", "/api/status", status.get_status),
    ("GET", "/api/scenes", library.SCENES.names),
    ("GET", "/api/scenes/{name}", library.SCENES.get),
    ("PUT", "/api/scenes/{name}", library.SCENES.put),
    ("DELETE", "/api/scenes/{name}", library.SCENES.delete),
    ("POST", "/api/scenes/{name}/play", library.SCENES.play),
    ("POST", "/api/scenes/{name}/rename", library.SCENES.rename),
    ("GET", "/api/playlists", library.PLAYLISTS.names),
    ("GET", "/api/playlists/{name}", library.PLAYLISTS.get),
    ("PUT", "/api/playlists/{name}", library.PLAYLISTS.put),
    ("DELETE", "/api/playlists/{name}", library.PLAYLISTS.delete),
    ("POST", "/api/playlists/{name}/play", library.PLAYLISTS.play),
    ("POST", "/api/playlists/{name}/rename", library.PLAYLISTS.rename),
    ("GET", "/api/effects", library.get_effects),
    ("GET", "/api/palettes", library.get_palettes),
    ("GET", "/api/parts", library.get_parts),
    ("GET", "/api/keys", settings.get_keys),
    ("GET", "/api/schedule", settings.get_schedule),
    ("PUT", "/api/schedule", settings.put_schedule),
    ("GET", "/api/config", settings.get_config),
    ("PUT", "/api/config", settings.put_config),
    ("POST", "/api/restart", settings.restart),
    ("GET", "/api/backup", settings.get_backup),
    ("POST", "/api/restore", settings.restore),
)


def handler_for(request: Request) -> Handler:
    segments = request.path.split("/")
    if len(segments) > library.NAME_SEGMENT:
        segments[library.NAME_SEGMENT] = "{name}"
    pattern = "/".join(segments)
    allowed: list[str] = []
    for method, path, handler in ROUTES:
        if path == pattern:
            allowed.extend((method, "HEAD") if method == "GET" else (method,))
            if request.method in allowed:
                return handler
    if allowed:
        error = invalid("method", "this route takes " + ",".join(allowed), 405)
        error.headers = {"Allow": ", ".join(allowed)}
        raise error
    raise invalid("path", "there is no such route", 404)
