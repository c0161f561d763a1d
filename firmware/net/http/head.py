"""Reads the head of an HTTP request. What is past a limit is refused, not buffered."""

from micropython import const

from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.net.http.request import Request
    from firmware.text.checks import Invalid

_KEPT_OF_A_LINE = const(1024)
_MAX_HEAD = const(16384)  # cookies are large, but are skipped
_MAX_HEADERS = const(64)
_MAX_KEPT_HEADER = const(512)

_KEPT_HEADERS = (
    b"authorization",
    b"connection",
    b"content-length",
    b"content-type",
    b"expect",
    b"host",
    b"origin",
    b"sec-fetch-site",
    b"sec-websocket-key",
    b"sec-websocket-protocol",
    b"transfer-encoding",
    b"upgrade",
)


def _malformed() -> Invalid:
    return invalid("request", "is not well-formed HTTP")


async def read(request: Request, first_line: bytes, length: int) -> None:
    """Fill in `request` from its first line, which took `length` bytes, and the headers that follow."""
    try:
        _parse_request_line(request, first_line)
        within_limits = await _read_headers(request, _MAX_HEAD - length)
        size = int(request.headers.get("content-length", "0"))
    except ValueError:
        raise _malformed()
    if size < 0:
        raise _malformed()
    if not within_limits:
        raise invalid("headers", "are over %d in number, or too long" % _MAX_HEADERS, 431)
    if "transfer-encoding" in request.headers:
        raise invalid("body", "needs a Content-Length; chunks are not read", 411)
    request.unread = size


def _parse_request_line(request: Request, line: bytes) -> None:
    request.method, target, version = line.decode().split()
    if not (target.startswith("/") and version.startswith("HTTP/1.")):
        raise ValueError
    request.path, _, request.query = target.partition("?")


async def _read_headers(request: Request, room: int) -> bool:
    """Whether they ended within `room` bytes and the other limits."""
    for _ in range(_MAX_HEADERS + 1):
        line, length = request.connection.line_at_hand() or await request.connection.line(
            _KEPT_OF_A_LINE, room
        )
        room -= length
        if room < 0:
            return False
        if not line:
            return True
        name, value = line.split(b":", 1)
        name = name.lower()
        if name in _KEPT_HEADERS:
            if length > _MAX_KEPT_HEADER:
                return False
            request.headers[name.decode()] = value.strip().decode()
        elif name == b"referer":  # its host alone, as the rest may be long
            request.headers["referer"] = value.partition(b"://")[2].partition(b"/")[0].strip().decode()
    return False
