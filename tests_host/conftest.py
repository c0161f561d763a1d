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
    group.addoption(
        "--board-mqtt", metavar="HOST[:PORT]", help="a broker with no login, as the board reaches it"
    )
    group.addoption("--board-pins", metavar="A,B,C", help="three more pins that are safe to send pixels on")
    group.addoption(
        "--mqtt", metavar="HOST[:PORT]", help="that broker as this computer reaches it, if not the same"
    )
    group.addoption(
        "--board-streams",
        metavar="DDP,SACN",
        default="4048,5568",
        help="the ports at --board-url that lead to the board's live pixels",
    )


def pytest_collection_modifyitems(items):
    # The longest test goes first, so that the other workers are not left waiting for it at the end.
    items.sort(key=lambda item: "ten_thousand" not in item.name)
