"""The serial line to a board: opening it, and reading the log from it."""

import contextlib
import time
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from tungsten.errors import UserError
from tungsten.terminal import printable
from tungsten.usb.ports import Port


class Line:
    def __init__(self, port: Port) -> None:
        self.port = port
        self.transport: Any = None
        self._partial = b""

    def open(self) -> None:
        if not self.try_open():
            # mpremote does not say why it failed.
            self.port.check()
            if not self.try_open():
                raise UserError(f"could not open {self.port.name}; unplug the board and plug it in again")

    def try_open(self) -> bool:
        if self.transport is None:
            self.port.follow()
            try:
                self.transport = SerialTransport(self.port.name)
                # mpremote's own default is to wait for ever. A board falls silent while it compiles what is pasted.
                self.transport.serial.timeout = 5
            except (TransportError, OSError, ValueError):
                self.close()
        return self.transport is not None

    def close(self) -> None:
        if self.transport:
            # mpremote's close() drops RTS and DTR in the order that does not reset the chip.
            for close in (self.transport.close, self.transport.serial.close):
                with contextlib.suppress(OSError):
                    close()
        self.transport = None

    def read(self) -> bytes:
        """Whatever has come, after a short wait if nothing has. A port that has gone is opened again."""
        data = b""
        try:
            while self.try_open() and len(data) < 4096 and (waiting := self.transport.serial.in_waiting):
                data += self.transport.serial.read(waiting)
        except OSError:
            self.close()
        if not data:
            time.sleep(0.02 if self.transport else 0.2)
        return data

    def lines(self, seconds: float | None = None) -> Iterator[str]:
        """What the board prints, through any reset, for `seconds` or for ever."""
        started = time.monotonic()
        while seconds is None or time.monotonic() - started < seconds:
            line, newline, rest = self._partial.partition(b"\n")
            if newline:
                self._partial = rest
                yield printable(line)
            else:
                self._partial += self.read()
