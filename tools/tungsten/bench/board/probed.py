"""A board that runs the firmware with `scripts/probe.py` in it, and the readings that come from that."""

import contextlib
import http.client
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from firmware.store import scenes
from tungsten.client import Client
from tungsten.errors import UserError
from tungsten.usb.borrowing import BorrowedBoard
from tungsten.usb.repl import Repl

# Only a board that has stopped uses this up. An emulator on a busy machine can be very slow.
PATIENCE_S = 180
# Long enough for the state to be stored, which follows a command by up to three seconds.
SETTLE_S = 3.3
RAINBOW = {"effect": "rainbow", "palette": None, "on": True, "brightness": 255, "transition_ms": 0}

_PROBE = Path(__file__).parent.with_name("scripts") / "probe.py"
_PREFIX = "bench: "
_SIGNS_OF_A_RESTART = ("tungsten: running", "Guru Meditation", "Traceback")
# The board writes them itself: sending each would take several times as long.
_FILL = """
for number in range(len(os.listdir('scenes')), %d):
    watchdog.feed()
    with open('scenes/evening-%%03d.json' %% number, 'w') as file:
        file.write('{"effect": "fire", "palette": "embers", "brightness": 180}')
"""


class Skipped(Exception):
    """A row cannot be measured on this board, for the reason given."""


class Reading(NamedTuple):
    """Of the time since the last one. Only gaps in a moving picture count."""

    gaps: int
    total_ms: float
    longest_ms: float

    @property
    def fps(self) -> float:
        return 1000 * self.gaps / self.total_ms if self.gaps else 0.0


class Probed:
    def __init__(
        self, board: BorrowedBoard, config: dict[str, Any], url: str | None, most_scenes: bool = False
    ) -> None:
        """Boot with this config and a rainbow playing. Returns once start-up is over."""
        if not board.wifi:
            raise Skipped("the board has no Wi-Fi settings; `tungsten deploy --wifi NAME` gives it some")
        self._line, self.config = board.line, config
        files = {
            "main.py": b"OWN_MAIN = %r\n%s\n%s" % (board.main, _PROBE.read_bytes(), board.main),
            "state.json": b'{"effect": "rainbow"}',
        }

        def prepare(prompt: Repl) -> None:
            if most_scenes:
                prompt.run(_FILL % scenes.MAX_STORED)

        # The probe may speak before the board has its address.
        self._said: list[str] = []
        started = board.boot(config, files, prepare, self._said.append)
        del self._said[: max(at for at, text in enumerate(self._said) if "tungsten: running" in text) + 1]
        greeting = self._next_message()
        if greeting["left_off"]:
            raise Skipped(greeting["left_off"])
        if not started.address:
            raise Skipped("the board did not join its Wi-Fi network")
        self.client = Client(url or started.address, board.secrets["token"], PATIENCE_S)
        self.status = self.client.get("/api/status")

    def _next_message(self) -> dict[str, Any]:
        lines = self._line.lines(PATIENCE_S)
        error = ""
        while (text := self._said.pop(0) if self._said else next(lines, None)) is not None:
            if text.startswith(_PREFIX):
                return dict(json.loads(text.removeprefix(_PREFIX)))
            if "tungsten: error " in text:
                error = ": " + text.partition("tungsten: error ")[2]
            if any(sign in text for sign in _SIGNS_OF_A_RESTART):
                raise UserError("the board crashed or restarted" + error)
        raise UserError("the board has stopped answering on its serial line" + error)

    def _order(self, letter: str) -> None:
        try:
            self._line.transport.serial.write(letter.encode())
        except (OSError, AttributeError) as error:
            raise UserError(f"lost the board on {self._line.port.name}; check its cable") from error

    def time_to_light(self, send: Callable[[], object]) -> tuple[float, float]:
        """From a red light: the least and the most ms from a command's arrival to a send with other colours."""
        self._order("!")
        self._next_message()
        send()
        found = self._next_message()
        return found["least"] / 1000, found["most"] / 1000

    def read(self, after_s: float = 0) -> Reading:
        """Wait that long by the board's clock. The next reading starts where this one ends."""
        self._order(chr(ord("0") + round(after_s * 10)))
        found = self._next_message()
        return Reading(found["gaps"], found["total"] / 1000, found["longest"] / 1000)

    def command(self, keys: dict[str, Any]) -> None:
        self.client.post("/api/state", keys)

    def fetch(self, path: str) -> None:
        """A GET whose reply need not be JSON."""
        client = self.client
        headers = {"Authorization": f"Bearer {client.token}", "Accept-Encoding": "gzip"}
        with contextlib.closing(http.client.HTTPConnection(client.host, client.port, PATIENCE_S)) as link:
            link.request("GET", path, headers=headers)
            reply = link.getresponse()
            body = reply.read()
        if reply.status != 200:
            raise UserError(f"GET {path} was answered {reply.status}: {body.decode(errors='replace')}")
