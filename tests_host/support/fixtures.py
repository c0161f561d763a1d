import json

import pytest
from click.testing import CliRunner

from support.tools import missing
from tungsten import cli
from tungsten.build.tree import build_tree
from tungsten.project import DEFAULT_CONFIG
from tungsten.stock import download, image
from tungsten.stock.targets import TARGETS
from tungsten.virtual import interpreter
from tungsten.virtual.simulator import Simulator


@pytest.fixture(scope="session")
def micropython_tree(tmp_path_factory):
    """The firmware, compiled for this machine's MicroPython as `build` compiles it for a chip."""
    if not interpreter.find():
        missing("there is no MicroPython that can run viper code")
    tree = tmp_path_factory.mktemp("tree")
    build_tree(tree, interpreter.architecture())
    interpreter.add_board(tree)
    return tree


@pytest.fixture
def tungsten_cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *args, **options: CliRunner().invoke(
        cli.main, [str(arg) for arg in args], catch_exceptions=False, **options
    )


@pytest.fixture
def simulator(micropython_tree, tmp_path_factory):
    """Starts virtual boards under MicroPython. A traceback, or any other fault, fails the test.

    `files` maps paths on the flash to their bytes or JSON; other options go to `Simulator`.
    """
    started = []

    def start(config=DEFAULT_CONFIG, files=None, tree=micropython_tree, **options):
        data = tmp_path_factory.mktemp("flash")
        for name, content in {"config.json": config, **(files or {})}.items():
            (data / name).parent.mkdir(exist_ok=True)
            (data / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        started.append(Simulator(tree, data, **options))
        return started[-1].start()

    yield start
    for board in started:
        board.stop()
        print("\n".join(board.log))
    assert [fault for board in started for fault in board.faults] == []


@pytest.fixture(params=["esp32", "esp32c3", "esp32s3"])
def stock_image(request):
    """Each pinned chip's name, and the bytes of its stock image from `--firmware`."""
    chip = request.param
    given = request.config.getoption("--firmware")
    if given is None:
        pytest.skip("needs the stock MicroPython image: pass --firmware")
    path = given / download.cache_path(TARGETS[chip]).name if given.is_dir() else given
    if not path.exists() or image.check(path).target.name != chip:
        pytest.skip(f"--firmware has no stock image for the {TARGETS[chip].label}")
    return chip, path.read_bytes()
