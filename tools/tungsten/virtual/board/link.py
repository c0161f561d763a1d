"""The board's end of its link to the simulator: waveforms and events out, orders in."""

from __future__ import annotations

import gc
import json
import select
import socket
from array import array

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_select: Any = select
_gc: Any = gc


class Link:
    def __init__(self, port: int) -> None:
        self.socket: Any = socket.socket()
        self.socket.connect(socket.getaddrinfo("127.0.0.1", port)[0][-1])
        self.socket.setsockopt(6, 1, 1)  # TCP_NODELAY
        self.write = getattr(self.socket, "write", None) or self.socket.sendall
        self.poller = None
        if hasattr(self.socket, "write"):
            self.poller = _select.poll()
            self.poller.register(self.socket, _select.POLLIN)
        self.header = array("q", [0] * 5)
        self.pending = b""
        # The live bytes, as the chip would count them.
        self.heap: Callable[[], int] = int
        self.garbage_until = self.garbage_from = self.idled_by = self.skip_ms = 0

    def emit(self, kind: int, pin: int, start: int, number: int, data: Any) -> None:
        header = self.header
        header[0] = kind
        header[1] = pin
        header[2] = start
        header[3] = number
        header[4] = len(data) * (2 if kind == hardware.PULSES else 1)
        self.write(header)
        if data:
            self.write(data)

    def announce(self, name: str, value: Any) -> None:
        self.emit(hardware.EVENT, 0, hardware.now_us(), 0, json.dumps([name, value]).encode())

    def _has_orders(self) -> bool:
        if self.poller is None:
            return bool(select.select([self.socket], [], [], 0)[0])
        for _ in self.poller.ipoll(0):
            return True
        return False

    def serve(self, is_idle: bool = True) -> None:
        """Carry out the simulator's orders. Called whenever the firmware's loop turns."""
        if self.garbage_until and hardware.now_us() > self.garbage_until:
            made = _gc.mem_alloc() - self.garbage_from
            gc.enable()
            self.garbage_until = 0
            self.announce("reply", made)
        # On a busy host the time may pass by itself. The firmware must also have had its turn, and idled.
        if 0 < hardware.hurry_until <= hardware.now_us() and hardware.skipped_us >= self.idled_by:
            hardware.hurry_until = 0
            hardware.fast = False
            self.announce("reply", hardware.now_us())
        # Not sooner, or a task that a command has just made would start its wait after the time had passed.
        if self.skip_ms and is_idle:
            hardware.skipped_us += self.skip_ms * 1000
            self.skip_ms = 0
            self.announce("reply", hardware.now_us())
        if self._has_orders():
            data = self.socket.recv(256)
            if not data:
                hardware.halt()
            lines = (self.pending + data).split(b"\n")
            self.pending = lines.pop()
            for line in lines:
                self._obey(*json.loads(line))
            if self.garbage_until:
                gc.collect()
                gc.disable()
                self.garbage_from = _gc.mem_alloc()

    def _obey(self, order: str, value: Any) -> None:
        reply: Any = None
        if order == "garbage":
            self.garbage_until = hardware.now_us() + value * 1000
            return
        if order == "hurry":
            hardware.fast = True
            self.idled_by = hardware.skipped_us + min(value, 100) * 1000
            hardware.hurry_until = hardware.now_us() + value * 1000
            return
        if order == "skip" and value:
            self.skip_ms = value
            return
        if order == "skip":
            reply = hardware.now_us()
        elif order == "set clock":
            hardware.epoch_us = value * 1_000_000 - hardware.now_us()
        elif order == "heap":
            gc.collect()
            reply = self.heap()
        elif order == "sockets":
            from .socket import count_open

            reply = count_open()
        elif order == "press":
            hardware.pressed_until[value[0]] = hardware.now_us() + value[1] * 1000
        else:
            hardware.settings[order] = value
        self.announce("reply", reply)
