"""As much of a WebSocket client as timing needs. It sends nothing unasked, not even a pong."""

import base64
import os
import socket
from typing import Self

from tungsten.client import Client
from tungsten.errors import UserError

TEXT, BINARY = 1, 2

_FINAL = _MASKED = 0x80
_HAS_LONG_LENGTH = 126


class WebSocket:
    def __init__(self, client: Client) -> None:
        self._socket = socket.create_connection((client.host, client.port), client.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._stream = self._socket.makefile("rb")
        self._socket.sendall(
            f"GET /api/ws HTTP/1.1\r\nHost: {client.host}\r\nAuthorization: Bearer {client.token}\r\n"
            "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
            f"Sec-WebSocket-Key: {base64.b64encode(os.urandom(16)).decode()}\r\n\r\n".encode()
        )
        status = self._stream.readline().decode(errors="replace").strip()
        while self._stream.readline().strip():
            pass
        if " 101 " not in status:
            self.close()
            raise UserError(f"the board refused a WebSocket: {status}")

    def send(self, text: str) -> None:
        """Up to 125 bytes, in one packet."""
        mask, payload = os.urandom(4), text.encode()
        masked = bytes(byte ^ mask[at % 4] for at, byte in enumerate(payload))
        self._socket.sendall(bytes([_FINAL | TEXT, _MASKED | len(payload)]) + mask + masked)

    def wait_for(self, kind: int) -> None:
        """Read up to the end of the next frame of that kind."""
        while len(head := self._stream.read(2)) == 2:
            self._stream.read(
                int.from_bytes(self._stream.read(2)) if head[1] == _HAS_LONG_LENGTH else head[1]
            )
            if head[0] & ~_FINAL == kind:
                return
        raise UserError("the board closed its WebSocket")

    def close(self) -> None:
        self._stream.close()
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
