"""Chromium, kept off the network."""

import contextlib

from playwright.sync_api import sync_playwright

from support.tools import require

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
]


@contextlib.contextmanager
def chromium(host="127.0.0.1"):
    """It can reach `host` and nothing else."""
    program = require("chromium")
    only = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {host}"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*_QUIET, only])
