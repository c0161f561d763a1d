"""Keeps a real client on loopback, and serves a test's calls to it: one JSON line in, and one out.

A client is given 127.0.0.1 and keeps its usual ports. `route` says where each of them leads.
Any other address, and any look-up of a name, is refused and fails the test.
"""

import asyncio
import json
import logging
import socket
import sys
import traceback

HERE = "127.0.0.1"

_SENDS = ("socket.connect", "socket.sendto", "socket.sendmsg")
_LOOK_UPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
_routes = {}
_own_ports = set()  # paho wakes its thread by a connection to itself
_complaints = []


def _audit(event, arguments):
    if event in _SENDS:
        target = arguments[1]
        allowed = target is None or target[0] == HERE and target[1] in {*_routes.values(), *_own_ports}
    elif event in _LOOK_UPS:
        target = arguments[0]
        allowed = target == HERE
    else:
        return
    if not allowed:
        _complaints.append(f"refused: {event} {target}")
        raise PermissionError(_complaints[-1])


def _routed(method):
    def call(sock, *arguments):
        host, port, *_ = arguments[-1]
        return method(sock, *arguments[:-1], (host, _routes.get(port, port)))

    return call


def _bind_here(sock, address, bind=socket.socket.bind):
    bind(sock, (HERE, 0))
    _own_ports.add(sock.getsockname()[1])


class _Complaints(logging.Handler):
    def emit(self, record):
        _complaints.append(self.format(record))


def confine():
    """Call it before the client is imported."""
    socket.socket.bind = _bind_here
    for name in ("connect", "connect_ex", "sendto"):
        setattr(socket.socket, name, _routed(getattr(socket.socket, name)))
    sys.addaudithook(_audit)
    logging.getLogger().addHandler(_Complaints(logging.ERROR))


class Driver:
    """Each of its coroutines is a call that a test can make."""

    async def route(self, ports):
        _routes.clear()
        _routes.update(ports)

    async def complaints(self):
        """What was refused, and the errors that the client logged, since the last call."""
        return [_complaints.pop(0) for _ in range(len(_complaints))]

    async def serve(self):
        replies, sys.stdout = sys.stdout, sys.stderr
        while line := await asyncio.to_thread(sys.stdin.readline):
            name, arguments, keywords = json.loads(line)
            try:
                reply = {"result": await getattr(self, name)(*arguments, **keywords)}
            except Exception as error:
                traceback.print_exc()
                reply = {"error": f"{type(error).__name__}: {error}"}
            print(json.dumps(reply, default=str), file=replies, flush=True)
