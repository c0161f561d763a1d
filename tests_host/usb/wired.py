"""A board at the end of a cable: real MicroPython's REPL behind a socket:// port, on the virtual board."""

import contextlib
import fcntl
import os
import pty
import re
import select
import shutil
import socket
import subprocess
import termios
import threading
import tty
from types import SimpleNamespace

from support import images
from tungsten.build.layout import read_folder
from tungsten.virtual import interpreter
from usb import rom

# The watchdog's time passes only with the bytes on the line, so that a loaded machine cannot trip it.
BYTES_PER_MS = 11.52
ESPRESSIF = 0x303A

_BOOT = """
import micropython, os, sys, time
from board import hardware, install, machine
hardware.power_on(%(settings)r)
pipe = open("/dev/fd/%(pipe)d", "wb")
def emit(kind, pin, start, number, data):
    if kind == hardware.WATCHDOG:
        pipe.write(b"%%9d " %% number)
hardware.emit = emit
machine.reset = lambda: (pipe.write(b"    reset "), time.sleep(60))
install.modules()
install.os.ilistdir = os.ilistdir
install.os.statvfs = lambda path: (4096, 4096, 512, %(free_blocks)d)
install.idle_loop(lambda is_idle: None)
try:
    pipe.write(b"    ready ")
    for script in ("boot.py", "main.py"):
        if script in os.listdir() and %(has_table)r:
            micropython.kbd_intr(3)  # as the chip does before each script
            exec(open(script).read(), {"__name__": "__main__"})
except BaseException as error:
    sys.print_exception(error)

# From here on, only the REPL runs. It sees the flash that esptool sees.
def flash_read(offset, buffer):
    with open(%(flash)r, "rb") as file:
        file.seek(offset)
        file.readinto(buffer)
class Partition:
    RUNNING = 1
    def __init__(self, which):
        if not %(has_table)r:
            machine.reset()  # ESP-IDF aborts
    def readblocks(self, block, buffer):
        flash_read(0x10000 + 4096 * block, buffer)
class Memory:
    def __init__(self, size):
        self.word = bytearray(size)
    def __getitem__(self, address):
        flash_read(0x10020 + address - %(read_only_at)d, self.word)
        return int.from_bytes(self.word, "little")
class esp:
    flash_read = flash_read
sys.modules["esp"] = esp
sys.modules["esp32"].Partition = Partition
machine.mem8, machine.mem32 = Memory(1), Memory(4)
"""


class WiredBoard:
    def __init__(self, home):
        self.folder = home / "flash"
        self.folder.mkdir(parents=True)
        self._home = home
        interpreter.add_board(home)
        self.rom = rom.Rom()
        self.settings = {}
        self.received = self.boots = self.watchdog_resets = 0
        self._said = bytearray()
        # The exceptions whose tracebacks are no fault.
        self.expected = ["KeyboardInterrupt"]
        # Called with the bytes on their way to the board; returns them, or None to pull the cable.
        self.cable = lambda data: data
        self.free_blocks = 400
        # On a chip's own USB, MicroPython and the ROM are two devices, each of which comes under a new name.
        self.own_usb = self._rom_has_usb = False
        self.enumerations = self._unlisted_for = 0
        self._old_servers = []
        self._listen()
        self._client = self._process = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def put(self, files):
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)

    def files(self):
        return read_folder(self.folder)

    def pull_cable_at(self, marker):
        """Once these bytes have been sent."""
        seen = bytearray()

        def cable(data):
            seen.extend(data)
            return None if marker in seen else data

        self.cable = cable

    def comports(self):
        """What the computer lists. A device takes a few looks to appear."""
        if self._unlisted_for:
            self._unlisted_for -= 1
            return []
        return [SimpleNamespace(device=self.port, vid=ESPRESSIF)]

    def faults(self):
        """Its tracebacks, but for those expected, and those that the raw REPL gives the host after a Ctrl-D."""
        said = self._said.decode(errors="replace")
        found = re.findall(r"(?<!\x04)Traceback \(most recent call last\):\s+(?:File .*\s+)*.*", said)
        return [traceback for traceback in found if not any(text in traceback for text in self.expected)]

    def close(self):
        self._closing.set()
        self._thread.join()

    def _listen(self):
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def _enumerate(self):
        self._rom_has_usb = not self._rom_has_usb
        self.enumerations += 1
        self._unlisted_for = 3
        # It refuses connections, but keeps its number, which another test's board could otherwise be given.
        with contextlib.suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._old_servers.append(self._server)
        self._listen()
        self._power_off()
        self._unplug()

    def _power_on(self):
        if self.rom.erased:
            self.rom.erased = False
            shutil.rmtree(self.folder)
            self.folder.mkdir()
        (self._home / "flash.bin").write_bytes(self.rom.flash[:0x200000])
        self._terminal, far_end = pty.openpty()
        tty.setraw(far_end)
        mode = termios.tcgetattr(far_end)
        mode[tty.LFLAG] = termios.ISIG | termios.NOFLSH  # Ctrl-C interrupts, as on the chip
        termios.tcsetattr(far_end, termios.TCSANOW, mode)
        self._signals, pipe = os.pipe()
        facts = {
            "settings": self.settings,
            "pipe": pipe,
            "free_blocks": self.free_blocks,
            "has_table": self.rom.has_table(),
            "flash": str(self._home / "flash.bin"),
            "read_only_at": images.READ_ONLY_AT,
        }
        # A module, because the loader clears the names in __main__.
        (self._home / "wiring.py").write_text(_BOOT % facts)
        self._process = subprocess.Popen(
            [*interpreter.find(), "-i", "-c", "import wiring"],
            cwd=self.folder,
            env={**os.environ, "MICROPYPATH": f"{self.folder}:{self._home}:.frozen", "HOME": str(self._home)},
            stdin=far_end,
            stdout=far_end,
            stderr=far_end,
            pass_fds=[pipe],
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(far_end)
        os.close(pipe)
        self._ready, self._bites_at = False, None
        self.boots += 1

    def _power_off(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            os.close(self._terminal)
            os.close(self._signals)
            self._process = None

    def _unplug(self):
        if self._client:
            self._client.close()
            self._client = None

    def _serve(self):
        while not self._closing.is_set():
            sources = [self._terminal, self._signals] if self._process else []
            ready = select.select([*sources, self._client or self._server], [], [], 0.05)[0]
            if not ready:
                continue
            if ready[0] is self._server:
                self._client = self._server.accept()[0]
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._downloading = None
            elif ready[0] is self._client:
                self._from_host()
            else:
                self._from_board(ready[0])
        self._unplug()
        self._power_off()
        for server in (self._server, *self._old_servers):
            server.close()

    def _to_host(self, data):
        try:
            if self._client:
                self._client.sendall(data)
        except OSError:
            self._unplug()

    def _from_board(self, source):
        try:
            data = os.read(source, 4000)
        except OSError:
            data = b""
        if data and source == self._terminal:
            self._said += data
            self._to_host(data)
        elif not data or b"reset" in data:
            self._power_off()
            self._power_on()
        else:
            self._ready = True
            if (timeout := data.split()[-1]).isdigit():
                self._bites_at = self.received + int(timeout) * BYTES_PER_MS

    def _from_host(self):
        try:
            data = self._client.recv(65536)
        except OSError:
            data = b""
        if not data:
            return self._unplug()
        if self._downloading is None:
            # A socket has no DTR or RTS, so esptool's first byte stands in for its reset.
            self._downloading = data.startswith(rom.END)
        if self.own_usb and self._downloading != self._rom_has_usb:
            return self._enumerate()
        if self._downloading:
            self._power_off()
            try:
                return self._to_host(self.rom.receive(data))
            except rom.PowerCut:
                return self._unplug()
        if not self.rom.can_boot():
            return
        if not self._process:
            self._power_on()
        self.received += len(data)
        if (data := self.cable(data)) is None:
            self._unplug()
            self._power_off()
        elif self._bites_at and self.received > self._bites_at:
            self.watchdog_resets += 1
            self._power_off()
        elif self._ready:
            os.write(self._terminal, data)
