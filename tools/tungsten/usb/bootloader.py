"""Talks to the chip's ROM bootloader through esptool, which is GPL and so runs as a process."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tungsten.errors import UserError
from tungsten.stock import targets, variants
from tungsten.usb.ports import Port

BEFORE = ("default-reset", "usb-reset", "no-reset", "no-reset-no-sync")
AFTER = ("hard-reset", "no-reset", "watchdog-reset")

HOLD_BOOT = "hold its BOOT button, tap RESET (or plug it in), let go of BOOT and try again"
_SILENT = "Failed to connect"
# What esptool says, and what to do about it.
_ADVICE = (
    (_SILENT, f"no ESP32 answered on {{port}}; {HOLD_BOOT}"),
    ("Could not open", "{port} went away or is busy; check the cable, close other programs and try again"),
    (
        "than detected flash size",
        "this board has too little flash; MicroPython needs 4 MB, or 2 MB on an ESP32 with --variant D2WD",
    ),
)
# A chip may leave the bus as it enters its bootloader, and once more if a second reset comes too soon.
_TRIES = 3


@dataclass(frozen=True)
class Chip:
    target: targets.Target
    needs: str | None  # the only variant of MicroPython that starts on it, if there is one such


@dataclass
class Bootloader:
    port: Port
    baud: int
    before: str
    after: str
    entered: bool = False

    def read(self, offset: int, size: int) -> tuple[Chip, bytes]:
        """Some of the flash, and the chip that holds it."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "flash.bin")
            output = self._run("no-reset", "read-flash", hex(offset), hex(size), str(path))
            return _chip_in(output), path.read_bytes()

    def read_all(self, path: Path, show: Callable[[float], None]) -> None:
        self._run("no-reset", "read-flash", "0", "ALL", str(path), show=show)

    def write(
        self,
        target: targets.Target,
        regions: dict[int, bytes],
        erase: bool = False,
        show: Callable[[float], None] | None = None,
    ) -> None:
        """Write bytes at each offset, in one run of esptool, which verifies them; then start the board."""
        arguments = ["--chip", target.name, "write-flash", *(["--erase-all"] if erase else [])]
        with tempfile.TemporaryDirectory() as folder:
            for offset, content in regions.items():
                path = Path(folder, f"{offset:x}.bin")
                path.write_bytes(content)
                arguments += [hex(offset), str(path)]
            self._run(self.after, *arguments, show=show)

    def leave(self) -> None:
        """If the bootloader was entered and still answers, let the board go back to what it was running."""
        if self.entered:
            self._run_once(self.after, ("--no-stub", "read-mac"), None)

    def _run(self, after: str, *arguments: str, show: Callable[[float], None] | None = None) -> str:
        """An S2 or S3 that runs MicroPython on its own USB answers esptool's reset by leaving the bus.

        Its bootloader then appears as another device, perhaps under another name, where a second run finds it.
        """
        for tries_left in reversed(range(_TRIES)):
            succeeded, output = self._run_once(after, arguments, show)
            if succeeded:
                return output
            # Each system words the loss of a port in its own way, but a silent chip is always the same.
            is_silent = _SILENT in output and not self.port.is_gone()
            if self.entered or is_silent or not tries_left:
                break
            if not self.port.wait_until_back():
                raise UserError(f"{self.port.name} went away; check the cable, or {HOLD_BOOT}")
        raise UserError(self._explain(output))

    def _run_once(
        self, after: str, arguments: tuple[str, ...], show: Callable[[float], None] | None
    ) -> tuple[bool, str]:
        self.port.follow()
        command = [sys.executable, "-m", "esptool", "--port", self.port.name, "--baud", str(self.baud)]
        command += ["--before", self.before, "--after", after, *arguments]
        plain_output = {"NO_COLOR": "1", "COLUMNS": "1000", "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}
        output = ""
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | plain_output,
            encoding="utf-8",
            errors="replace",
        ) as process:
            for line in process.stdout or ():
                output += line
                if show and (percent := re.search(r"(\d+\.\d) ?%", line)):
                    show(float(percent[1]) / 100)
        self.entered = "Chip type:" in output
        return process.returncode == 0, output

    def _explain(self, output: str) -> str:
        for symptom, advice in _ADVICE:
            if symptom in output:
                return advice.format(port=self.port.name)
        causes = re.findall(r"error occurred: (.*)", output) or output.strip().splitlines() or ["no output"]
        return (
            f"esptool stopped ({causes[-1].strip().rstrip('.')}); "
            "try again with a shorter cable, or with --baud 115200"
        )


def _chip_in(output: str) -> Chip:
    named = re.search(r"Chip type:\s+(?:Unknown )?(\S+)", output)
    features = re.search(r"Features:(.*)", output)
    chip_type = named[1] if named else "unknown"
    target = targets.identify(chip_type)
    return Chip(target, variants.needed(target, chip_type, features[1] if features else ""))
