"""The HTTP server: a few connections at a time, each with a deadline."""

import asyncio
import socket
from time import ticks_diff, ticks_ms

from micropython import const

from firmware.chip.waiting import Ready
from firmware.net.api import routes
from firmware.net.http.request import Request
from firmware.net.http.response import Response
from firmware.net.tcp import IDLE_MS, Connection
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

# Of the chip's ten sockets, the rest are for the listener, a lookup and three protocols.
_MAX_CONNECTIONS = const(5)
# When all are taken, one that has not shown a token in this long makes room.
_GRACE_MS = const(300)


async def run(device: Device) -> None:
    connections: list[Connection] = []
    listener = socket.socket()
    reaper = asyncio.create_task(_reap(connections))
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.setblocking(False)
        listener.bind(("0.0.0.0", 80))
        listener.listen(5)
        while True:
            await Ready(listener)
            if len(connections) < _MAX_CONNECTIONS:
                try:
                    sock, address = listener.accept()
                    connection = Connection(sock, address[0])
                    connection.task = asyncio.create_task(_serve(device, connection, connections))
                    connections.append(connection)
                    continue
                except OSError:
                    pass
            for waiting in connections:
                if not waiting.trusted and ticks_diff(waiting.deadline, ticks_ms()) < IDLE_MS - _GRACE_MS:
                    waiting.task.cancel()
            await asyncio.sleep_ms(10)
    finally:
        reaper.cancel()
        listener.close()


async def _reap(connections: list[Connection]) -> None:
    while True:
        await asyncio.sleep_ms(250)
        for connection in connections:
            if ticks_diff(connection.deadline, ticks_ms()) < 0:
                connection.task.cancel()


async def _respond(device: Device, request: Request) -> Any:
    try:
        await request.read_head()
        return await routes.answer(device, request)
    except Invalid as error:
        return Response({"error": str(error)}, error.status)
    except MemoryError:
        return Response({"error": "the board is short of memory; try again"}, 503)
    except (OSError, EOFError):
        raise
    except Exception as error:
        report.error("request failed: " + report.describe(error))
        return Response({"error": report.last_error}, 500)


async def _serve(device: Device, connection: Connection, connections: list[Connection]) -> None:
    request = Request(connection)
    try:
        response = await _respond(device, request)
        if response is not None:
            if not isinstance(response, Response):
                response = Response(response)
            connection.allow(IDLE_MS)
            await response.write(connection, request.method != "HEAD")
            # Closing with bytes unread resets the connection, and the client may lose the reason.
            connection.trusted = False
            connection.allow(500)
            while request.unread:
                request.unread -= len(await connection.some(request.unread if request.unread > 0 else 512))
                await asyncio.sleep_ms(0)
    except (OSError, EOFError, MemoryError):
        pass  # the client has gone, or must try again
    finally:
        connections.remove(connection)
        # A finished task still holds all that it used, and a loop variable may hold this connection.
        connection.task = None
        connection.socket.close()
