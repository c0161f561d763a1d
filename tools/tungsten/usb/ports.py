"""Finds a board's serial port, and says why one will not open."""

import contextlib
import errno
import os
import sys
import time

import serial
from serial.tools import list_ports

from tungsten.errors import UserError

# USB vendors on ESP32 boards: Espressif, Silicon Labs, WCH, FTDI, Prolific, Adafruit and Arduino.
_VENDORS = {0x303A, 0x10C4, 0x1A86, 0x0403, 0x067B, 0x239A, 0x2341}
# Windows can take several seconds over a device that it has not seen before.
RETURN_S = 15


def candidates() -> list[str]:
    return sorted(port.device for port in list_ports.comports() if port.vid in _VENDORS)


def choose(given: str | None) -> str:
    if given:
        return given
    found = candidates()
    if not found:
        raise UserError(
            "no board found; plug one in with a USB cable that carries data, or name its port with --port"
        )
    if len(found) > 1:
        raise UserError(f"there are {len(found)} boards ({', '.join(found)}); choose one with --port")
    return found[0]


class Port:
    """A board's port. A chip with its own USB may come back from a reset under another name."""

    def __init__(self, given: str | None) -> None:
        self.name = choose(given)
        self._others = set(candidates()) - {self.name, os.path.realpath(self.name)}
        self._is_usb = len(self._others) < len(candidates())

    def follow(self) -> None:
        """If the port has gone and exactly one new one has appeared, move to that."""
        present = set(candidates()) - self._others
        if len(present) == 1 and self.is_gone():
            self.name = present.pop()

    def is_gone(self) -> bool:
        """Whether a USB port is no longer there under its name."""
        return self._is_usb and not {self.name, os.path.realpath(self.name)} & set(candidates())

    def wait_until_back(self) -> bool:
        """Whether a port that has gone comes back, and can be opened: its permissions are set after it appears."""
        give_up = time.monotonic() + RETURN_S
        while time.monotonic() < give_up:
            time.sleep(0.2)
            self.follow()
            if not self.is_gone():
                with contextlib.suppress(UserError):
                    self.check()
                    return True
        return False

    def check(self) -> None:
        """Raise the reason, if the port cannot be opened."""
        try:
            serial.serial_for_url(self.name, exclusive=True).close()
        except (OSError, ValueError) as error:
            raise UserError(explain(self.name, error)) from error


def explain(name: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    # Windows has no permissions on ports: there, "denied" means that another program has it.
    if code in (errno.EBUSY, errno.EAGAIN) or sys.platform == "win32" and "PermissionError" in str(error):
        return f"{name} is busy; close the program that has it open (a serial monitor, Thonny, tungsten logs)"
    if code in (errno.EACCES, errno.EPERM):
        return (
            f"you have no permission to open {name}; "
            f"run `sudo usermod -aG {_group(name)} $USER`, then log out and in again"
        )
    if code == errno.ENOENT or "FileNotFoundError" in str(error):
        found = candidates()
        advice = f"try --port {found[0]}" if found else "plug the board in with a USB cable that carries data"
        return f"there is no port {name}; {advice}"
    return f"could not open {name} ({error.__context__ or error}); check the cable and the port's name"


def _group(name: str) -> str:
    if sys.platform != "win32":
        import grp

        try:
            if group := os.stat(name).st_gid:
                return grp.getgrgid(group).gr_name
        except (OSError, KeyError):
            pass
    return "dialout"
