"""The chip's `socket`, on the host's loopback.

It has ten sockets, tuple addresses, lwIP's error numbers and its short UDP queue. It listens
on 127.0.0.1 alone, and reaches only its own server and the hosts in the `hosts` setting.

A UDP port that is taken on the host gives way to the next that is free. The event "udp 4048" says which port
stands for 4048, and the `ports` setting chooses one: `{"4048": 10500}`.

These settings are faults:

- `deaf_listener`: connections are made, but the listener never learns of them.
- `sockets_lost`: how many of the ten something else has taken.
- `no_memory`: the heap is full for the next client, either "in accept", where the chip loses
  a socket by it, or "after accept".
- `no_loopback`: a build of MicroPython that cannot connect to itself.
"""

from __future__ import annotations

import io
import select
import socket as _host_socket
import sys

from . import hardware, network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2
SOL_SOCKET, SO_REUSEADDR, IPPROTO_IP, IP_ADD_MEMBERSHIP = 0xFFF, 4, 0, 0x400

MAX_SOCKETS = 10
_MAX_DATAGRAMS = 6
_MAX_DATAGRAM = 1472
_EAGAIN, _ENFILE, _ECONNRESET, _EHOSTUNREACH, _EINPROGRESS = 11, 23, 104, 118, 119
_EADDRINUSE = 112
_READ, _WRITE = 1, 4
_OWN_SERVER = ("127.0.0.1", 80)

_host: Any = _host_socket
_select: Any = select
_MICROPYTHON = sys.implementation.name == "micropython"
_Base: Any = getattr(io, "IOBase") if _MICROPYTHON else object  # noqa: B009
_PORTS_TRIED = 200
_open: list[Any] = []
_moved_ports: dict[int, int] = {}


def count_open() -> int:
    return len(_open)


def _to_host(address: tuple[str, int]) -> Any:
    return _host.getaddrinfo(address[0], address[1], _host.AF_INET)[0][-1]


def _from_host(address: Any) -> tuple[str, int]:
    if isinstance(address, tuple):
        return address[0], address[1]
    return "%d.%d.%d.%d" % tuple(address[4:8]), address[2] << 8 | address[3]


def _look_up(name: str) -> str | None:
    try:
        return _from_host(_to_host((name, 0)))[0] if name in hardware.settings["hosts"] else None
    except OSError:
        return None


def _would_block(error: OSError) -> bool:
    return error.args[0] in (11, 35, 36, 115, 10035)


def _none_left() -> bool:
    lost: int = hardware.settings.get("sockets_lost", 0)
    return len(_open) + lost >= MAX_SOCKETS


class socket(_Base):  # type: ignore[misc]
    """Never blocks: firmware that waits on a socket would stall its frames."""

    def __init__(self, family: int = AF_INET, type: int = SOCK_STREAM, accepted: Any = None) -> None:
        if _none_left():
            raise OSError(_ENFILE)
        self.udp = type == SOCK_DGRAM
        self.real = accepted or _host.socket(
            _host.AF_INET, _host.SOCK_DGRAM if self.udp else _host.SOCK_STREAM
        )
        self.real.setblocking(False)
        if sys.platform == "linux" and not self.udp:
            self.real.setsockopt(1, 7, 5744)  # SO_SNDBUF, as small as lwIP's
        self.datagrams: list[Any] = []
        self.deaf = self.outbound = self.closed = self.listening = self.out_of_memory = False
        self.peers: list[str] = []
        if _MICROPYTHON:
            self.poller = _select.poll()
            self.poller.register(self.real, _READ | _WRITE)
        _open.append(self)

    def close(self) -> None:
        if not self.closed:
            self.closed = True
            _open.remove(self)
            self.real.close()

    def setblocking(self, blocking: bool) -> None:
        if self.out_of_memory:
            raise MemoryError
        if blocking:
            hardware.announce("violation", "a blocking socket would hold up the frames")

    def setsockopt(self, level: int, option: int, value: Any) -> None:
        """Joining a multicast group is noted, and goes no further."""
        if (level, option) == (IPPROTO_IP, IP_ADD_MEMBERSHIP):
            hardware.announce("multicast", "%d.%d.%d.%d" % tuple(value[:4]))

    def bind(self, address: tuple[str, int]) -> None:
        """Port 80 becomes the `port` setting; other low ports are private, unless they are in `ports`."""
        asked = address[1]
        usual = 0 if asked < 1024 else _moved_ports.get(asked, asked)
        ports = hardware.settings.get("ports", {})
        port = hardware.settings["port"] if asked == 80 else ports.get(str(asked), usual)
        if self.udp and asked >= 1024:
            self._bind_nearest(asked, port)
            return
        if not self.udp and sys.platform != "win32":
            self.real.setsockopt(_host.SOL_SOCKET, _host.SO_REUSEADDR, 1)
        self.real.bind(_to_host(("127.0.0.1", port)))

    def _bind_nearest(self, asked: int, first: int) -> None:
        for port in range(first, min(first + _PORTS_TRIED, 65536)):
            try:
                self.real.bind(_to_host(("127.0.0.1", port)))
            except OSError:
                continue
            if port != first:
                print("UDP port %d is taken on this computer, so send to %d" % (first, port))
                _moved_ports[asked] = port
            hardware.announce("udp %d" % asked, port)
            return
        raise OSError(_EADDRINUSE)

    def listen(self, backlog: int) -> None:
        self.real.listen(64)
        self.listening = True
        hardware.announce("listening", True)

    def accept(self) -> tuple[Any, tuple[str, int]]:
        try:
            real, address = self.real.accept()
        except OSError:
            raise OSError(_EAGAIN)
        if _none_left():
            real.close()
            raise OSError(_ENFILE)
        no_memory = hardware.settings.pop("no_memory", None)
        if no_memory == "in accept":
            real.close()
            hardware.settings["sockets_lost"] = hardware.settings.get("sockets_lost", 0) + 1
            raise MemoryError
        client = socket(accepted=real)
        client.out_of_memory = no_memory == "after accept"
        return client, _from_host(address)

    def _route(self, address: tuple[str, int]) -> Any:
        if address[0].strip("0123456789."):
            hardware.announce("violation", "looking up %s here would block" % address[0])
        if network.carries_traffic():
            if address[0] in self.peers or address[0] in [
                _look_up(name) for name in hardware.settings["hosts"]
            ]:
                return _to_host(address)
        raise OSError(_EHOSTUNREACH)

    def _loopback_route(self) -> Any:
        if hardware.settings.get("no_loopback"):
            raise OSError(_EHOSTUNREACH)
        # Unless the board is listening, the host's port may be another program's.
        if not any(sock.listening for sock in _open):
            raise OSError(_ECONNRESET)
        hardware.announce("visited_itself", True)
        return _to_host(("127.0.0.1", hardware.settings["port"]))

    def connect(self, address: tuple[str, int]) -> None:
        self.outbound = address != _OWN_SERVER
        route = self._route(address) if self.outbound else self._loopback_route()
        try:
            self.real.connect(route)
        except OSError as error:
            if not _would_block(error):
                raise OSError(_ECONNRESET)
        raise OSError(_EINPROGRESS)

    def _transfer(self, call: Any, argument: Any) -> Any:
        if self.closed or self.outbound and not network.carries_traffic():
            raise OSError(_ECONNRESET)
        try:
            return call(argument)
        except OSError as error:
            if _would_block(error):
                return None
            raise OSError(_ECONNRESET)

    def read(self, size: int) -> Any:
        """Bytes, b"" at the end, or None if nothing has come."""
        return self._transfer(self.real.recv, size)

    def write(self, data: Any) -> Any:
        """How much was taken, or None if nothing could be."""
        if hardware.settings.get("announce_replies"):
            hardware.announce("replied", True)
        return self._transfer(self.real.send, data)

    def sendto(self, data: bytes, address: tuple[str, int]) -> int:
        if address in ((network.NAME_SERVER, 53), ("224.0.0.251", 5353)):
            self._answer_lookup(bytes(data), address)
            return len(data)
        return int(self.real.sendto(data, self._route(address)))

    def _answer_lookup(self, query: bytes, server: tuple[str, int]) -> None:
        labels = []
        at = 12
        while query[at]:
            labels.append(query[at + 1 : at + 1 + query[at]].decode())
            at += 1 + query[at]
        found = _look_up(".".join(labels))
        record = b"\xc0\x0c\0\1\0\1\0\0\0\x3c\0\4" + bytes(map(int, found.split("."))) if found else b""
        header = query[:2] + (b"\x81\x80\0\1\0\1" if found else b"\x81\x83\0\1\0\0") + bytes(4)
        if network.carries_traffic():
            self.datagrams.append((header + query[12:] + record, server))

    def _queue_datagrams(self) -> None:
        while self._host_events() & _READ:
            try:
                data, address = self.real.recvfrom(2048)
            except OSError:
                return
            if len(self.datagrams) < _MAX_DATAGRAMS and len(data) <= _MAX_DATAGRAM and not self.deaf:
                sender = _from_host(address)
                self.peers = [sender[0]]
                self.datagrams.append((data, sender))

    def recvfrom(self, size: int) -> tuple[bytes, tuple[str, int]]:
        self._queue_datagrams()
        if self.deaf:
            return b"", ("0.0.0.0", 0)
        if not self.datagrams:
            raise OSError(_EAGAIN)
        data, sender = self.datagrams.pop(0)
        # The chip takes an empty datagram for the end of a stream, and reads nothing after it.
        self.deaf = not data
        return data[:size], sender

    def recv(self, size: int) -> bytes:
        if self.udp:
            return self.recvfrom(size)[0]
        data: bytes | None = self.read(size)
        if data is None:
            raise OSError(_EAGAIN)
        return data

    def _host_events(self) -> int:
        if _MICROPYTHON:
            for _, events in self.poller.ipoll(0):
                return int(events if events < 8 else _READ | _WRITE)
            return 0
        readable, writable, failed = select.select([self.real], [self.real], [self.real], 0)
        return (_READ if readable or failed else 0) | (_WRITE if writable or failed else 0)

    def ioctl(self, request: int, events: int) -> int:
        if request != 3:
            return -1
        if self.closed or self.outbound and not network.carries_traffic():
            return events
        if self.listening and hardware.settings.get("deaf_listener"):
            return 0
        if self.udp:
            self._queue_datagrams()
            return events & (_WRITE | (_READ if self.datagrams else 0))
        return events & self._host_events()
