from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import tungsten  # noqa: F401  (makes `firmware` importable)

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

pytest_plugins = ["support.fixtures"]


def existing_path(text):
    if not Path(text).exists():
        raise pytest.UsageError(f"--firmware: there is no file or folder {text}")
    return Path(text).resolve()  # tests change the working folder


def pytest_addoption(parser):
    parser.addoption(
        "--firmware",
        metavar="PATH",
        type=existing_path,
        help="a stock MicroPython .bin, or a folder of them under their own names, for tests that need one",
    )
    group = parser.getgroup("on-board tests")
    group.addoption("--board", metavar="PORT", help="run the on-board tests against the board on this port")
    group.addoption(
        "--board-url", metavar="URL", help="where the board's HTTP answers, if not at its own address"
    )
    group.addoption("--board-wifi", metavar="SSID[:PASSWORD]", help="the network that the board should join")


def pytest_collection_modifyitems(items):
    # The longest test goes first, so that the other workers are not left waiting for it at the end.
    items.sort(key=lambda item: "ten_thousand" not in item.name)
