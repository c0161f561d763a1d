"""Talks to the chip's ROM bootloader through esptool, which is GPL and so runs as a process."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tungsten.errors import UserError
from tungsten.stock import targets
from tungsten.usb.ports import Port

BEFORE = ("default-reset", "usb-reset", "no-reset", "no-reset-no-sync")
AFTER = ("hard-reset", "no-reset", "watchdog-reset")

HOLD_BOOT = "hold its BOOT button, tap RESET (or plug it in), let go of BOOT and try again"
# What esptool says, and what to do about it.
_ADVICE = (
    ("Failed to connect", f"no ESP32 answered on {{port}}; {HOLD_BOOT}"),
    ("Could not open", "{port} went away or is busy; check the cable, close other programs and try again"),
    ("than detected flash size", "this board has too little flash; stock MicroPython needs 4 MB"),
)


@dataclass
class Bootloader:
    port: Port
    baud: int
    before: str
    after: str
    entered: bool = False

    def read(self, offset: int, size: int) -> tuple[targets.Target, bytes]:
        """Some of the flash, and the chip that holds it."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "flash.bin")
            output = self._run("no-reset", "read-flash", hex(offset), hex(size), str(path))
            chip = re.search(r"Chip type:\s+(?:Unknown )?(\S+)", output)
            return targets.identify(chip[1] if chip else "unknown"), path.read_bytes()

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
            with contextlib.suppress(UserError):
                self._run(self.after, "--no-stub", "read-mac")

    def _run(self, after: str, *arguments: str, show: Callable[[float], None] | None = None) -> str:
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
        if process.returncode:
            raise UserError(self._explain(output))
        return output

    def _explain(self, output: str) -> str:
        for symptom, advice in _ADVICE:
            if symptom in output:
                return advice.format(port=self.port.name)
        causes = re.findall(r"error occurred: (.*)", output) or output.strip().splitlines() or ["no output"]
        return (
            f"esptool stopped ({causes[-1].strip().rstrip('.')}); "
            "try again with a shorter cable, or with --baud 115200"
        )
