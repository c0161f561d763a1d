"""A board stopped at MicroPython's raw REPL, through mpremote."""

import base64
import contextlib
import hashlib
import io
import re
import struct
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import click
from mpremote.transport import TransportError

from tungsten.build import layout
from tungsten.errors import UserError
from tungsten.stock import targets
from tungsten.stock.image import OLDEST, dotted
from tungsten.usb.line import Line
from tungsten.usb.ports import Port

PATIENCE_S = 15
# The first boot formats the file system, and the user may have to press RESET.
FIRST_BOOT_S = 20
RESET_BY_HAND_S = 100

_SILENCE_S = 90  # less than the agent gives the watchdog
_INCOMING = ".incoming"
# LittleFS tidies a folder in quadratic time: 130 drafts in one take 17 times the flash reads.
_DRAFTS_A_FOLDER = 8
# A LittleFS block, and what it holds of a file beside its links. A folder takes two.
_BLOCK, _BLOCK_HOLDS = 4096, 4088
_SPARE_BLOCKS = 2
_CHUNK = 1536  # small enough for a heap that the engine has filled
_WINDOW_BITS = 11  # so is the 2 KB that inflating takes
_DEFLATED_SPANS = (6144, 4096, 3072, 2560, 2048, _CHUNK)
_WORTH_DEFLATING = 0.9
_MPY_VERSION = (6, 3)
_ARCHES = {2: "x64", 10: "xtensawin", 11: "rv32imc"}  # as numbered in sys.implementation._mpy
_ASK_SYSTEM = """\
import sys, os
print(*sys.implementation.version[:3], getattr(sys.implementation, '_mpy', 0))
print(os.uname().machine if hasattr(os, 'uname') else sys.platform)
"""
# Compiling the agent takes about this much, which a board whose code runs from RAM does not have free.
_ASK_ROOM = """\
try:
    print(bool(bytearray(16384)))
except MemoryError:
    print(False)
"""


class NoAnswer(UserError):
    """There is no MicroPython prompt on the line."""


def digest(content: bytes) -> str:
    """A file's hash, as the agent prints it."""
    return hashlib.sha256(content).hexdigest()[:16]


def _next_write(rest: memoryview, deflate: bool) -> tuple[str, int]:
    """The agent's call that writes the start of `rest`, and how many bytes it writes."""
    for span in _DEFLATED_SPANS if deflate else ():
        plain = rest[:span]
        packed = zlib.compress(plain, 9, -_WINDOW_BITS)
        if len(packed) <= min(_CHUNK, _WORTH_DEFLATING * len(plain)):
            return f"inflate({base64.b64encode(packed)!r},{_WINDOW_BITS})", len(plain)
    return f"append({base64.b64encode(rest[:_CHUNK])!r})", len(rest[:_CHUNK])


class Repl:
    def __init__(self, line: Line, patience_s: float | None = None) -> None:
        """Stop whatever the board is running."""
        self.line = line
        self._interrupt(patience_s or PATIENCE_S)
        numbers, description = self.run(_ASK_SYSTEM).splitlines()[-2:]
        *version, self._mpy = map(int, numbers.split())
        self.version = tuple(version)
        self._chip = description.rpartition(" with ")[2]

    def _interrupt(self, patience_s: float) -> None:
        # Opening the port resets some boards, and a booting one ignores Ctrl-C: so keep knocking.
        give_up = time.monotonic() + patience_s
        wait_s = 1
        while time.monotonic() < give_up:
            try:
                if self._knock(wait_s):
                    return
            except TransportError:
                wait_s = min(2 * wait_s, 4)  # the link may just be slow
            except OSError:
                self.line.close()
        raise NoAnswer(
            f"MicroPython does not answer on {self.line.port.name}; "
            "tap the board's RESET button and try again, or install it with `tungsten flash`"
        )

    def _knock(self, wait_s: int) -> bool:
        if not self.line.try_open():
            time.sleep(0.2)
            return False
        transport = self.line.transport
        transport.serial.write(b"\r\x03")
        # An engine that is still winding down could swallow what is typed next.
        transport.read_until(1, b">>> ", timeout=0.3, timeout_overall=2)
        with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
            transport.enter_raw_repl(soft_reset=False, timeout_overall=wait_s)
        # An earlier knock may have been answered late: skip to the last prompt.
        transport.serial.write(b"print('in','step',end='')\x04")
        reply = transport.read_until(1, b"in step\x04\x04", timeout_overall=2 * wait_s)
        return bool(reply.endswith(b"\x04\x04"))

    @property
    def target(self) -> targets.Target:
        return targets.identify(self._chip)

    def arch(self) -> str:
        """What to compile for. Refuses a MicroPython that could not run the result."""
        remedy = "`tungsten flash` installs one that fits"
        if self.version < OLDEST:
            raise UserError(
                f"the board has MicroPython {dotted(self.version)}, which is too old "
                f"(Tungsten needs {dotted(OLDEST)} or later); {remedy}"
            )
        arch = _ARCHES.get(self._mpy >> 10 & 15)
        if (self._mpy & 255, self._mpy >> 8 & 3) != _MPY_VERSION or arch is None:
            raise UserError(
                f"the board's MicroPython {dotted(self.version)} cannot load the compiled code; {remedy}"
            )
        return arch

    def run(self, code: str, timeout_s: float = _SILENCE_S) -> str:
        """Run code on the board, and return what it printed. `timeout_s` is the longest silence."""
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                output, failure = self.line.transport.exec_raw(code, timeout=timeout_s)
        except (TransportError, OSError, struct.error) as error:
            self.line.close()
            raise UserError(
                f"lost the board on {self.line.port.name}; check its cable and run the same command again"
            ) from error
        if failure:
            cause = failure.decode(errors="replace").strip().splitlines()[-1]
            if re.search(r"OSError.*(\b28\b|ENOSPC)", cause):
                raise UserError("the board's flash is full; delete some of its files or scenes and try again")
            raise UserError(f"the board reported {cause}; tap its RESET button and try again")
        return str(output.decode(errors="replace").replace("\r\n", "\n"))

    def soft_reset(self) -> None:
        """Frees all that the stopped engine holds. From the raw REPL, this does not start it again."""
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                self.line.transport.enter_raw_repl(soft_reset=True, timeout_overall=_SILENCE_S)
        except (TransportError, OSError) as error:
            raise UserError("the board did not come back from a soft reset; tap its RESET button") from error

    def load_agent(self) -> None:
        if self.run(_ASK_ROOM).endswith("False\n"):
            self.soft_reset()
        self.run(Path(__file__).with_name("agent.py").read_text(encoding="utf-8"))

    def _hashes(self, folder: str, skipped: tuple[str, ...] = ()) -> dict[str, str]:
        listing = self.run(f"hashes({folder!r},{skipped!r})")
        return {path: found for found, path in re.findall(r"^([0-9a-f]{16}) (.*)$", listing, re.MULTILINE)}

    def files(self, skipped: tuple[str, ...] = ()) -> dict[str, str]:
        """Every file's hash, by path. What an interrupted transfer left behind is cleared away."""
        self.run(f"clear({_INCOMING!r})")
        return self._hashes("", skipped)

    def data_files(self) -> dict[str, str]:
        """The hashes of the user's data alone, which is much quicker."""
        found = self.files((*layout.CODE_FOLDERS, layout.IMAGE))
        return {path: found[path] for path in found if layout.is_data(path)}

    def require_tungsten(self) -> None:
        if self.run(f"print(any(map(exists,{layout.LANDMARKS!r})))").split()[-1] != "True":
            raise UserError("Tungsten is not on this board; run `tungsten flash` first")

    def read(self, path: str, expected: str) -> bytes:
        with contextlib.suppress(ValueError):
            content = b"".join(map(base64.b64decode, self.run(f"send({path!r})").split()))
            if digest(content) == expected:
                return content
        raise UserError(f"{path} was garbled on its way from the board; check the cable and try again")

    def fits_only_without(self, path: str, writes: dict[str, bytes]) -> bool:
        """Whether `change` has room for `writes` if that file goes first, and not otherwise."""
        free, freed = map(int, self.run(f"room({path!r})").split()[-2:])
        folders = 2 + len(writes) // _DRAFTS_A_FOLDER
        blocks = sum(len(content) // _BLOCK_HOLDS + 1 for content in writes.values()) + 2 * folders
        return free < (blocks + _SPARE_BLOCKS) * _BLOCK <= free + freed

    def change(self, writes: dict[str, bytes], removals: list[str], show: Callable[[float], None]) -> None:
        """Send and verify every new file before any old one is touched; then rename each into place."""
        drafts = {f"{_INCOMING}/{at // _DRAFTS_A_FOLDER}/{at}": path for at, path in enumerate(writes)}
        if drafts:
            self._each([f"make_folders({draft!r})" for draft in list(drafts)[::_DRAFTS_A_FOLDER]])
            total, sent = sum(map(len, writes.values())) or 1, 0
            deflate = self.run("print(bool(deflate))").split()[-1] == "True"
            for draft, path in drafts.items():
                self.run(f"begin({draft!r})")
                rest = memoryview(writes[path])
                while rest:
                    call, size = _next_write(rest, deflate)
                    self.run(call)
                    rest, sent = rest[size:], sent + size
                    show(sent / total)
            self.run("finish()")
            arrived = self._hashes(_INCOMING)
            for draft, path in drafts.items():
                if arrived.get(draft) != digest(writes[path]):
                    raise UserError(
                        f"{path} was garbled on its way to the board; check the cable and try again"
                    )
        steps = [f"move({draft!r},{path!r})" for draft, path in drafts.items()]
        steps += [f"remove({path!r})" for path in removals]
        self._each([*steps, f"clear({_INCOMING!r})"])

    def _each(self, statements: list[str]) -> None:
        for at in range(0, len(statements), 10):
            self.run("\n".join(statements[at : at + 10]))

    def restart(self) -> None:
        """A hard reset: a soft one would leave the watchdog running and the machine code's memory taken."""
        if self.line.transport:
            # Typed blind: a chip with its own USB resets before its answer gets out.
            with contextlib.suppress(OSError):
                self.line.transport.serial.write(b"\x03import machine;machine.reset()\x04")
                time.sleep(0.1)


def wait_for_micropython(line: Line) -> None:
    """Stop at the REPL a board that esptool has just let go of."""
    click.echo("Waiting for MicroPython...")
    try:
        Repl(line, FIRST_BOOT_S)
    except NoAnswer:
        click.echo("The board has not restarted by itself: tap its RESET button.")
        try:
            Repl(line, RESET_BY_HAND_S)
        except NoAnswer as error:
            raise UserError(
                "MicroPython is written but does not answer; unplug the board, plug it in again, "
                "and finish with `tungsten deploy`"
            ) from error


@contextlib.contextmanager
def stopped(line: Line, patience_s: float | None = None) -> Iterator[Repl]:
    """The board at its REPL with the agent loaded. Whatever happens, it is restarted afterwards."""
    repl = Repl(line, patience_s)
    try:
        repl.target  # noqa: B018 - refuses another maker's board before the agent starts its watchdog
        repl.load_agent()
        yield repl
    finally:
        repl.restart()


@contextlib.contextmanager
def connect(port: str | None) -> Iterator[Line]:
    with contextlib.closing(Line(Port(port))) as line:
        line.open()
        yield line
