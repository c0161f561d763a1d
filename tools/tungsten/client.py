"""Talks to a board, or the simulator, over its HTTP API."""

import functools
import http.client
import json
import urllib.parse
from collections.abc import Callable
from typing import Any

import click

from firmware.config import hostname
from tungsten.errors import UserError


class Refused(UserError):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Client:
    def __init__(self, host: str, token: str | None, timeout: float = 20) -> None:
        """`host` is a name (`desk` means desk.local), an address, or the link that `flash` or `sim` printed."""
        try:
            url = urllib.parse.urlsplit(host if "//" in host else "//" + host)
            self.port = url.port or 80
        except ValueError as error:
            raise UserError(f"--host: {error}") from error
        name = url.hostname or ""
        if "." not in name and name != "localhost":
            name = (name if name.isascii() and " " not in name else hostname.of(name)) + ".local"
        self.host = name
        self.token = token or urllib.parse.parse_qs(url.fragment).get("token", [""])[0]
        if not (self.token.isascii() and self.token.isprintable()):
            raise UserError("--token: holds characters that no token has")
        self.timeout = timeout

    def request(self, method: str, path: str, body: Any = None) -> Any:
        connection = http.client.HTTPConnection(self.host, self.port, timeout=self.timeout)
        data = None if body is None else json.dumps(body, ensure_ascii=False).encode()
        try:
            connection.request(method, path, data, {"Authorization": f"Bearer {self.token}"})
            response = connection.getresponse()
            answer = json.loads(response.read())
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise UserError(
                f"{self.host}:{self.port} does not answer ({cause}): check --host and the Wi-Fi"
            ) from error
        except ValueError as error:
            raise UserError(
                f"{self.host}:{self.port} does not answer as Tungsten does: check --host"
            ) from error
        finally:
            connection.close()
        if response.status == 401:
            raise Refused(
                401, "the token is missing or wrong: pass --token; `tungsten token` reads it over USB"
            )
        if response.status >= 400:
            raise Refused(response.status, str(answer.get("error", response.reason)))
        return answer

    def get(self, path: str) -> Any:
        return self.request("GET", path)

    def post(self, path: str, body: Any = None) -> Any:
        return self.request("POST", path, body)

    def put(self, path: str, body: Any) -> Any:
        return self.request("PUT", path, body)

    def delete(self, path: str) -> Any:
        return self.request("DELETE", path)


def quote(name: str) -> str:
    """A name as one segment of a path."""
    return urllib.parse.quote(name, safe="")


def client_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --host and --token to a command, and passes it `client`."""

    @click.option(
        "--host",
        envvar="TUNGSTEN_HOST",
        show_envvar=True,
        default="127.0.0.1:8080",
        help="The board's name or address.  [default: the simulator]",
    )
    @click.option("--token", envvar="TUNGSTEN_TOKEN", show_envvar=True, help="The board's token.")
    @functools.wraps(command)
    def with_client(host: str, token: str | None, **arguments: Any) -> None:
        command(client=Client(host, token), **arguments)

    return with_client
