"""Runs the firmware on a virtual board in a process of its own, and is the world around it.

That world is the LEDs behind its pins, its serial log, its watchdog and its power switch.
"""

import collections
import contextlib
import copy
import json
import queue
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from firmware.config import fitting, memory
from firmware.config.board import Board
from firmware.config.validate import validate
from firmware.text import jsontext
from firmware.text.checks import Invalid
from tungsten.build import image
from tungsten.client import Client
from tungsten.errors import UserError
from tungsten.virtual import interpreter
from tungsten.virtual.board import hardware
from tungsten.virtual.board.time import EPOCH
from tungsten.virtual.installation import Installation
from tungsten.virtual.ports import free_port
from tungsten.virtual.strip import Strip, strips_of
from tungsten.virtual.waveform import Burst, Chain, OutOfSpec

# The host's heap. The virtual board cuts it down to the chip's, unless it has PSRAM.
_HEAP = "512K"
_PSRAM_HEAP = "4M"
# The bytecode and text of the modules that stay loaded, where they run from RAM.
_CODE_BYTES = 45_000
_LAUNCHER = Path(__file__).with_name("launcher.py")
_HEADER = struct.Struct("=5q")


class Simulator:
    """`tree` holds the code and `data` is the flash. `settings` are those of `board.hardware`.

    On the wheel's MicroPython the board starts as a chip does, from a code image: in flash, unless `code`
    is "ram". On any other, and on CPython, it imports the tree's loose files, and its heap has no limit.
    """

    def __init__(
        self,
        tree: Path,
        data: Path,
        port: int = 0,
        settings: dict[str, Any] | None = None,
        code: str = "flash",
        micropython: bool = True,
        on_installed: Callable[[Installation], None] = lambda installation: None,
    ) -> None:
        self.tree, self.data, self.code = tree, data, code
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = settings or {}
        self.micropython = interpreter.find() if micropython else None
        self.strips: list[Strip] = []
        self.chains: dict[int, Chain] = {}
        self.boots = 0
        # Waveforms out of spec, tracebacks, and whatever else would go wrong on a chip.
        self.faults: list[str] = []
        # The last value of each thing that the board announced since it booted.
        self.events: dict[str, Any] = {}
        self.log: collections.deque[str] = collections.deque(maxlen=2000)
        self.on_log: Callable[[str], None] = lambda line: None
        self.on_frame: Callable[[Burst, bytes], None] = lambda burst, wire: None
        # Called at each boot from flash, once the code is in place.
        self.on_installed = on_installed
        self._installation: Installation | None = None
        self._replies: queue.Queue[Any] = queue.Queue()
        self._stopping = threading.Event()
        self._thread = threading.Thread()

    @property
    def token(self) -> str:
        return str(json.loads((self.data / "secrets.json").read_bytes())["token"])

    @property
    def client(self) -> Client:
        return Client(self.url, self.token)

    @property
    def wire(self) -> list[bytes]:
        return [chain.wire for chain in self.chains.values()]

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> "Simulator":
        """Switch on, and return once the server is listening."""
        self._stopping.clear()
        self.events = {}
        self._thread = threading.Thread(target=self._keep_running, daemon=True)
        self._thread.start()
        self.wait_until_listening()
        return self

    def wait_until_listening(self, after_boot: int = 0, patience_s: float = 60) -> None:
        deadline = time.monotonic() + patience_s
        while not (self.boots > after_boot and self.events.get("listening")):
            if not self.running or time.monotonic() > deadline:
                self.stop()
                raise UserError("the virtual board did not start:\n" + "\n".join(list(self.log)[-20:]))
            time.sleep(0.01)

    def stop(self) -> None:
        """Cut the power."""
        self._stopping.set()
        if self.running:
            self._thread.join()

    def order(self, name: str, value: Any = None) -> Any:
        """Act on the board from outside: see `tungsten.virtual.board.link`."""
        self._link.sendall(json.dumps([name, value]).encode() + b"\n")
        return self._replies.get(timeout=120)

    def hurry_to_restart(self, ms: int) -> None:
        """Move the clock on, until a restart that is due within `ms` is over."""
        boots = self.boots
        # Not `order`: a board that resets never replies.
        self._link.sendall(json.dumps(["hurry", ms]).encode() + b"\n")
        self.wait_until_listening(boots, 60 + ms / 1000)

    def live_heap(self) -> int:
        """The firmware's live bytes, as a chip would count them: the least of a few readings."""
        readings = []
        for _ in range(4):
            self.order("hurry", 1300)
            readings.append(self.order("heap"))
        return int(min(readings))

    def _keep_running(self) -> None:
        carried: dict[str, Any] = {}
        with tempfile.TemporaryDirectory(prefix="tungsten-board-") as home:
            if self.micropython == interpreter.WHEEL and (self.tree / image.LOADER[0]).exists():
                self._installation = Installation(self.tree, Path(home))
            while self._boot(carried) and not self._stopping.is_set():
                carried = {"rtc_memory": self.events.get("rtc_memory", carried.get("rtc_memory", []))}
                if "reset" in self.events:
                    carried["clock"] = self.events["reset"]

    def _wire_up(self) -> dict[str, Any]:
        """Attach the LEDs that the stored config names. Returns the settings that follow from it."""
        chip = self.settings.get("chip")
        try:
            config = validate(jsontext.parse((self.data / "config.json").read_bytes(), "config.json"), chip)
        except (Invalid, OSError):
            return {"psram": True, "heap_size": 0, "raw_bytes": 0}
        board = Board(config["chip"], False, self._installation is not None and self.code == "flash")
        needs_psram = self._installation is None or bool(fitting.trim(copy.deepcopy(config), board))
        board = Board(board.chip, self.settings.get("psram", needs_psram), board.code_in_flash)
        board.grown_heap = self.settings.get("heap_size") or board.grown_heap
        fitting.trim(config, board)
        self.strips = strips_of(config)
        self.chains = {strip.output["pin"]: Chain(strip.part, strip.output["count"]) for strip in self.strips}
        return {
            "chip": board.chip,
            "psram": board.psram,
            "heap_size": 0 if board.psram else board.grown_heap,
            "raw_bytes": memory.pixel_bytes(config) + (0 if board.code_in_flash else _CODE_BYTES),
            "hosts": [
                section["host"]
                for section in config.values()
                if isinstance(section, dict) and "host" in section
            ],
        }

    def _command(self, settings: dict[str, Any]) -> list[str]:
        if not self.micropython:
            return [sys.executable, "-X", "utf8", "-m", "tungsten.virtual.cpython.start", str(self.tree)]
        heap = _HEAP if settings["heap_size"] else _PSRAM_HEAP
        arguments = ["-X", f"heapsize={heap}", "-c", "from board import start; start.on_micropython()"]
        if self._installation and self.code == "flash":
            return [sys.executable, "-P", str(_LAUNCHER), str(self._installation.partition), *arguments]
        if self._installation:
            self._installation.write_unlinked()
        return [*self.micropython, *arguments]

    def _boot(self, carried: dict[str, Any]) -> bool:
        """Run the board until it ends. Returns whether that was a reset."""
        home = self._installation.home if self._installation else self.tree
        self.events = {}
        self.boots += 1
        self._starves_at = float("inf")
        with socket.create_server(("127.0.0.1", 0)) as server:
            settings = {"clock": int(time.time()) - EPOCH} | self._wire_up() | self.settings | carried
            settings |= {"home": str(home), "port": self.port, "link": server.getsockname()[1]}
            process = subprocess.Popen(
                self._command(settings),
                cwd=self.data,
                env=interpreter.environment(home) | {"TUNGSTEN_BOARD": json.dumps(settings)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
            readers = [
                threading.Thread(target=self._read_log, args=(process,), daemon=True),
                threading.Thread(target=self._read_link, args=(server, process), daemon=True),
            ]
            for reader in readers:
                reader.start()
            starved = False
            while process.poll() is None and not starved and not self._stopping.wait(0.01):
                starved = time.monotonic() > self._starves_at
            crashed = (process.poll() or 0) < 0
            process.kill()
            process.wait()
            for reader in readers:
                reader.join()
        if starved:
            self._note("the watchdog reset the board")
        if crashed:
            self._fault("the interpreter crashed, which resets a chip")
        return starved or crashed or "reset" in self.events

    def _note(self, line: str) -> None:
        self.log.append(line)
        self.on_log(line)

    def _fault(self, message: str) -> None:
        if message not in self.faults:
            self.faults.append(message)
            self._note("fault: " + message)

    def _read_log(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        uncaught = False
        with process.stdout:
            for data in process.stdout:
                line = data.decode(errors="replace").rstrip()
                self._note(line)
                if interpreter.tells_of_exception(line):
                    uncaught = True
                elif uncaught and not line.startswith((" ", "future: ")):
                    # What follows a traceback's indented lines names the exception.
                    uncaught = False
                    self._fault("uncaught " + line)
        if uncaught:
            self._fault("uncaught exception, cut short by the end of the log")

    def _read_link(self, server: socket.socket, process: subprocess.Popen[bytes]) -> None:
        server.settimeout(0.1)
        while True:
            try:
                self._link = server.accept()[0]
                self._link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                break
            except TimeoutError:
                if process.returncode is not None:
                    return
        with self._link, self._link.makefile("rb") as stream, contextlib.suppress(ConnectionError):
            while len(header := stream.read(_HEADER.size)) == _HEADER.size:
                kind, pin, start_us, number, size = _HEADER.unpack(header)
                if len(data := stream.read(size)) == size:
                    self._receive(kind, pin, start_us, number, data)

    def _receive(self, kind: int, pin: int, start_us: int, number: int, data: bytes) -> None:
        if kind == hardware.WATCHDOG:
            self._starves_at = time.monotonic() + number / 1000 * self.settings.get("watchdog_scale", 1)
        elif kind == hardware.EVENT:
            name, value = json.loads(data)
            self.events[name] = value
            if name == "reply":
                self._replies.put(value)
            elif name == "interpreter" and self._installation:
                self._installation.write_linked(value)
                self.on_installed(self._installation)
                self._link.sendall(b"\n")
            elif name == "violation":
                self._fault(value)
        elif pin in self.chains:
            burst = Burst.from_record(kind, pin, start_us, number, data)
            try:
                self.on_frame(burst, self.chains[pin].receive(burst))
            except OutOfSpec as error:
                self._fault(str(error))
