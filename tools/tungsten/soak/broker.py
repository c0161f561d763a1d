"""A real Mosquitto on a loopback port, which can be stopped and started."""

import getpass
import socket
import subprocess
import time
from pathlib import Path
from typing import Any, Self

from tungsten.errors import UserError
from tungsten.virtual.ports import free_port


class Mosquitto:
    """Keeps its settings in `folder`, and no messages over a restart."""

    def __init__(self, program: str, folder: Path, access: str = "allow_anonymous true") -> None:
        self.port = free_port()
        self.process: subprocess.Popen[bytes] | None = None
        settings = folder / "mosquitto.conf"
        # Started by root, it would otherwise become a user who cannot read the folder.
        settings.write_text(
            f"listener {self.port} 127.0.0.1\nuser {getpass.getuser()}\nlog_dest none\n{access}\n"
        )
        self._command = [program, "-c", str(settings)]

    @property
    def config(self) -> dict[str, Any]:
        """The `mqtt` section that reaches it."""
        return {"host": "127.0.0.1", "port": self.port}

    def start(self) -> Self:
        self.process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        while self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.01)
        raise UserError("Mosquitto did not start")

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()

    def restart(self) -> None:
        self.stop()
        self.start()

    __enter__ = start

    def __exit__(self, *error: object) -> None:
        self.stop()
