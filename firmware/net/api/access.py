"""Who may use the API."""

from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device
    from firmware.net.http.request import Request

_TOKEN_PROTOCOL = "token."


def require_token(device: Device, request: Request) -> None:
    if request.is_cross_site():
        raise invalid("Origin", "another web site may not use this API", 403)
    if not _matches(_token(request), device.keys["token"]):
        error = invalid("Authorization", "send the device's token, as Bearer TOKEN", 401)
        error.headers = {"WWW-Authenticate": "Bearer"}
        raise error
    request.connection.trusted = True


def require_play_key(device: Device, request: Request) -> None:
    if not _matches(request.parameter("key"), device.keys["play_key"]):
        raise invalid("key", "add the device's play key, as ?key=KEY", 401)


def _token(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return token.strip()
    # A browser cannot add a header to a WebSocket, but it can offer a subprotocol.
    for protocol in request.subprotocols():
        if protocol.startswith(_TOKEN_PROTOCOL):
            return protocol[len(_TOKEN_PROTOCOL) :]
    return ""


def _matches(given: str, secret: str) -> bool:
    """Compares in a time that does not depend on where they differ."""
    difference = len(given) ^ len(secret)
    for one, other in zip(given.encode(), secret.encode()):
        difference |= one ^ other
    return not difference
