"""Real clients, each in a Python of its own, since they pin their dependencies."""

import functools
import json
import re
import subprocess
from pathlib import Path

from support.tools import missing

HERE = Path(__file__).parent
INSTALLED = HERE.parents[1] / ".clients"


class ClientError(Exception):
    """What the client raised."""


class RealClient:
    """Its methods are those of the driver, `drivers/drive_NAME.py`."""

    def __init__(self, name, folder):
        python = INSTALLED / name / "bin/python"
        if not python.exists():
            missing(f"{name} is not installed: run `sh tests_host/clients/install`")
        self._process = subprocess.Popen(
            [python, "-E", HERE / f"drivers/drive_{name}.py"],
            cwd=folder,
            env={"HOME": str(folder)},  # and no proxy
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        pinned = re.search(r"==(\S+)", (HERE / f"requirements/{name}.txt").read_text())[1]
        assert self.start() == pinned, "run `sh tests_host/clients/install` again"

    def __getattr__(self, name):
        return functools.partial(self._call, name)

    def _call(self, name, /, *arguments, **keywords):
        print(json.dumps([name, arguments, keywords]), file=self._process.stdin, flush=True)
        reply = json.loads(self._process.stdout.readline() or '{"error": "the client has ended"}')
        if "error" in reply:
            raise ClientError(reply["error"])
        return reply["result"]

    def close(self):
        with self._process:
            self._process.kill()
