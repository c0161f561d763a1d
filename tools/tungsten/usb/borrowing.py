"""A user's board, borrowed for tests or measurements and given back as it was."""

import contextlib
import json
import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from firmware.led import parts
from firmware.store import files, scenes, secrets
from tungsten.build import layout
from tungsten.errors import UserError
from tungsten.usb import backups, keys, repl, startup
from tungsten.usb.line import Line

# A real strip may be on the pin, perhaps fed from USB: it is lit with no more than this.
MILLIAMPS = 250

_MAIN = "main.py"


class BorrowedBoard:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.secrets = secrets.generate()
        with repl.stopped(line) as board:
            board.require_tungsten()
            self.chip = board.target.name
            on_board = _borrowed_files(board)
            self._own = {path: board.read(path, on_board[path]) for path in on_board}
            config = keys.stored_object(board, on_board, layout.CONFIG)
            # If this process is killed, `tungsten restore` puts this back.
            self.copy = backups.new_path(".zip")
            backups.save(board, on_board, filter(layout.is_data, on_board), self.copy)
        self.wifi = config.get("wifi")
        # The only pins known to be safe to drive are those that already have LEDs on them.
        self.pins: list[int] = [output["pin"] for output in config.get("outputs", [])]

    @property
    def main(self) -> bytes:
        """The board's own `main.py`."""
        return self._own[_MAIN]

    def dim_config(self, led: dict[str, Any], count: int, pins: Sequence[int]) -> dict[str, Any]:
        """A strip on each pin, and a supply that allows them little light."""
        dark = math.ceil(parts.find(led["part"], "part")["idle_milliamps"] * count * len(pins))
        return {
            "name": "tungsten-test",
            "max_milliamps": dark + MILLIAMPS,
            "outputs": [{"pin": pin, "count": count, **led} for pin in pins],
            "wifi": self.wifi,
        }

    def boot(
        self,
        config: dict[str, Any],
        more_files: dict[str, bytes] | None = None,
        prepare: Callable[[repl.Repl], object] = lambda board: None,
        on_line: Callable[[str], None] = lambda text: None,
    ) -> startup.Startup:
        """Start with this config and the starter scenes. `prepare` is the last to use the REPL.

        `on_line` hears all that the board prints until it is on a network.
        """
        starter = files.table("control/starter.json")
        wanted = {scenes.path("scene", name): json.dumps(scene).encode() for name, scene in starter.items()}
        wanted |= {
            layout.CONFIG: json.dumps(config).encode(),
            layout.SECRETS: json.dumps(self.secrets).encode(),
            _MAIN: self.main,
        }
        with repl.stopped(self.line) as board:
            _make_files(board, wanted | (more_files or {}))
            prepare(board)
        return startup.watch(self.line, on_line)

    def give_back(self, while_stopped: Callable[[], None] = lambda: None) -> None:
        try:
            with _uninterrupted(), repl.stopped(self.line) as board:
                _make_files(board, self._own)
                if _borrowed_files(board) != {path: repl.digest(data) for path, data in self._own.items()}:
                    raise UserError("the board's files are not as they were")
                self.copy.unlink()
                while_stopped()
        except UserError as error:
            raise UserError(f"{error}. `tungsten restore {self.copy}` puts its data back") from error


def _borrowed_files(board: repl.Repl) -> dict[str, str]:
    """The hashes of the user's data and of `main.py`."""
    found = board.files((*layout.CODE_FOLDERS, layout.IMAGE))
    return {path: found[path] for path in found if layout.is_data(path) or path == _MAIN}


def _make_files(board: repl.Repl, wanted: dict[str, bytes]) -> None:
    on_board = _borrowed_files(board)
    writes = {path: content for path, content in wanted.items() if on_board.get(path) != repl.digest(content)}
    board.change(writes, [path for path in on_board if path not in wanted], lambda fraction: None)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Someone who has pressed Ctrl-C once often presses it again."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        yield
