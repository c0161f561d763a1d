"""Fixtures for commands that use the user's cache, backups or serial ports."""

import json

import pytest
from click.testing import CliRunner

from tungsten.cli import main
from tungsten.stock import download
from tungsten.stock.targets import TARGETS

CONFIG = {"name": "desk", "outputs": [{"pin": 4, "part": "WS2812B", "count": 8}]}


def put_in_cache(chip, content, variant="GENERIC"):
    """As if `flash` had downloaded the chip's stock image."""
    path = download.cache_path(TARGETS[chip], variant)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty project folder, with the user's cache and backups beside it."""
    for name in ("cache", "data"):
        monkeypatch.setattr(f"platformdirs.user_{name}_path", lambda app, name=name: tmp_path / name)
    for name in ("TUNGSTEN_PORT", "TUNGSTEN_WIFI_PASSWORD"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    (tmp_path / "project/config.json").write_text(json.dumps(CONFIG))
    return tmp_path


@pytest.fixture
def tungsten():
    """Runs a command and returns what it printed. With `fails`, it must end in an error, and no traceback."""

    def run(*arguments, fails=False, typed=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), input=typed, catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.output

    return run
