"""Tungsten, installed from a wheel and from a git URL, works away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import time
import urllib.request
import venv
import zipfile
from pathlib import Path

import pytest

from support.tools import require
from tungsten.virtual.ports import free_port

CHECKOUT = Path(__file__).parents[1]
CONFIG = {"max_milliamps": 2000, "outputs": [{"pin": 4, "part": "WS2812B", "count": 2}]}
RED = {"effect": "solid", "color": [255, 0, 0, 0], "brightness": 255}


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def uv(*arguments, cwd):
    """Offline, with this environment's hatchling as the build back end."""
    run(sys.executable, "-m", "uv", *arguments, "--offline", "--no-cache", "--no-build-isolation", cwd=cwd)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as it is now, committed."""
    git = require("git")
    folder = tmp_path_factory.mktemp("repository")
    for name in run(git, "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT).split(
        "\0"
    ):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(CHECKOUT / name, folder / name)
    run(git, "init", cwd=folder)
    run(git, "add", ".", cwd=folder)
    run(git, "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Test", cwd=folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, repository, tmp_path_factory):
    """A new environment's site-packages and its `tungsten` command."""
    home = tmp_path_factory.mktemp(request.param)
    source = "git+" + repository.as_uri()
    if request.param == "wheel":
        uv("build", "--wheel", "--python", sys.executable, "--out-dir", home, cwd=repository)
        source = next(home.glob("*.whl"))
        assert not [name for name in zipfile.ZipFile(source).namelist() if name.endswith(".pyc")]
    venv.create(home / "venv")
    paths = sysconfig.get_paths("venv", {"base": home / "venv", "platbase": home / "venv"})
    packages, scripts = Path(paths["purelib"]), Path(paths["scripts"])
    # Borrows the dependencies. The .pth files among them are not followed, so the checkout stays out.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    uv("pip", "install", "--python", scripts / "python", "--no-deps", source, cwd=home)
    where = run(scripts / "python", "-c", "import tungsten.paths as p; print(p.DEVICE_ROOT)", cwd=home)
    assert Path(where.strip()).is_relative_to(packages.resolve())
    return packages, scripts / "tungsten"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "config.json").write_text(json.dumps(CONFIG))
    return tmp_path


def test_it_adds_one_top_level_name(installed):
    names = {path.name for path in installed[0].iterdir() if path.suffix not in (".dist-info", ".pth")}
    assert names == {"tungsten"}


def test_render(installed, project):
    run(installed[1], "render", "--scene", json.dumps(RED), "--frames", 1, "--out", "red.hex", cwd=project)
    assert (project / "red.hex").read_text().split() == ["00ff00" * 2]


def test_build(installed, project):
    run(installed[1], "build", "--chip", "esp32", "--out", "out", cwd=project)
    for name in ("main.py", "tungsten.img", "firmware/chip/loader.mpy", "effects/catalog.json"):
        assert (project / "out" / name).stat().st_size


def test_sim(installed, project):
    port = free_port()
    command = [
        installed[1],
        "sim",
        "--port",
        str(port),
        "--token",
        "a-token-for-this-test",
        "--data",
        "flash",
    ]
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}/api/status", headers={"Authorization": "Bearer a-token-for-this-test"}
    )
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    frames, give_up = 0, time.monotonic() + 120
    with subprocess.Popen(command, cwd=project, stdin=subprocess.DEVNULL) as sim:
        try:
            while not frames:
                assert sim.poll() is None and time.monotonic() < give_up
                try:
                    frames = json.load(opener.open(request, timeout=10))["frames"]
                except OSError:
                    time.sleep(0.1)
        finally:
            sim.terminate()
