"""The HTTP server: a few connections at a time, each with a deadline and one request."""

import asyncio
import socket

from micropython import const

from firmware.chip.waiting import Ready
from firmware.chip.wire import keep_up
from firmware.net.api import dispatch
from firmware.net.http import self_check
from firmware.net.http.request import Request
from firmware.net.http.response import Response
from firmware.net.tcp import IDLE_MS, Connection
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

_PORT = const(80)
# Of the chip's ten sockets, the rest are for the listener, a lookup, MQTT and two UDP ports.
_MAX_CONNECTIONS = const(5)
# When all are taken, one that has not shown a token in this long makes room.
_GRACE_MS = const(300)
_ACCEPT_RETRY_MS = const(10)
_DEADLINE_POLL_MS = const(250)
# How long a client that has had its answer may go on sending.
_LINGER_MS = const(500)


async def run(device: Device) -> None:
    # WLED's clients have two UDP ports, so with sACN and MQTT there is a socket less for us.
    is_crowded = all(name in device.config for name in ("wled", "sacn", "mqtt"))
    server = Server(_MAX_CONNECTIONS - is_crowded)
    # Each is a service of its own, so that the deadlines and the check outlive a listener that fails.
    device.start("http listener", server.listen)
    device.start("http self-check", lambda device: self_check.run(device, server, _PORT))
    await server.drop_overdue()


class Server:
    def __init__(self, places: int = _MAX_CONNECTIONS) -> None:
        self._places = places
        self._connections: list[Connection] = []
        # For the self-check: whether a request has been answered since it last looked, and what
        # is known to keep connections out.
        self.has_answered = False
        self.trouble = ""

    def free_places(self) -> int:
        return self._places - len(self._connections)

    async def listen(self, device: Device) -> None:
        self.trouble = "cannot listen"
        listener = socket.socket()
        try:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.setblocking(False)
            listener.bind(("0.0.0.0", _PORT))
            listener.listen(_MAX_CONNECTIONS)
            self.trouble = ""
            while True:
                await Ready(listener)
                keep_up()
                if not (self.free_places() and self._accept(device, listener)):
                    self._make_room()
                    await asyncio.sleep_ms(_ACCEPT_RETRY_MS)
        finally:
            listener.close()

    def _accept(self, device: Device, listener: socket.socket) -> bool:
        """Start to serve one client. False if sockets or memory are short."""
        sock = connection = None
        try:
            sock, address = listener.accept()
            connection = Connection(sock, address[0])
            self._connections.append(connection)
            asyncio.create_task(self._serve(device, connection))
        except (OSError, MemoryError):
            if connection in self._connections:
                self._connections.pop()
            if sock:
                sock.close()
            self.trouble = "cannot accept connections"
            return False
        self.trouble = ""
        return True

    def _make_room(self) -> None:
        for connection in self._connections:
            if not connection.trusted and connection.ms_left() < IDLE_MS - _GRACE_MS:
                connection.drop()

    async def drop_overdue(self) -> None:
        while True:
            await asyncio.sleep_ms(_DEADLINE_POLL_MS)
            for connection in self._connections:
                if connection.ms_left() < 0:
                    connection.drop()

    async def _serve(self, device: Device, connection: Connection) -> None:
        # Set only now: a task that is cancelled before it starts would never clean up.
        connection.task = asyncio.current_task()
        try:
            request = Request(connection)
            if response := await _respond(device, request):
                connection.allow(IDLE_MS)
                await response.write(connection, request.method != "HEAD")
                self.has_answered = True
                if report.last_error and response.status < 400:
                    report.mended(_subject(request))
                # Closing with bytes unread resets the connection, and the client may lose the reason.
                connection.trusted = False
                connection.allow(_LINGER_MS)
                await connection.discard(request.unread)
        except (OSError, EOFError, MemoryError):
            pass  # the client has gone, or must try again
        except Exception as error:
            # A body that is made as it is sent has failed, too late for a status to say so.
            report.error("reply failed: " + report.describe(error), _subject(request))
        finally:
            self._connections.remove(connection)
            # A finished task still holds all that it used, and a loop variable may hold this connection.
            connection.task = None
            keep_up()
            connection.socket.close()


def _subject(request: Request) -> str:
    """A request's failure stands until one of its kind succeeds. The kinds are few, whatever names a path holds."""
    return request.method + "/".join(request.path.split("/")[:3])


async def _respond(device: Device, request: Request) -> Response | None:
    """None if the connection was a WebSocket, which is now over."""
    try:
        await request.read_head()
        return await dispatch.answer(device, request)
    except Invalid as error:
        return Response({"error": str(error)}, error.status, error.headers)
    except MemoryError:
        cure = ", or see its status for what would make room" if device.board.is_cramped else ""
        return Response({"error": "the board is short of memory; try again" + cure}, 503)
    except (OSError, EOFError):
        raise
    except Exception as error:
        report.error("request failed: " + report.describe(error), _subject(request))
        return Response({"error": report.last_error}, 500)
