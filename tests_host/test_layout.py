"""Imports go one way."""

import ast
import re

import pytest

from firmware.chip import unloading
from tungsten.paths import DEVICE_ROOT

PACKAGES = ["net", "control", "engine", "draw", "config", "led", "color", "store", "text", "chip"]


def imports(folder):
    for path in (DEVICE_ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_nothing_above_it(package):
    used = {name.split(".")[1] for name in imports("firmware/" + package) if name.startswith("firmware.")}
    assert not used & set(PACKAGES[: PACKAGES.index(package)])


def test_every_package_has_its_place():
    assert {path.parent.name for path in DEVICE_ROOT.glob("firmware/*/__init__.py")} == set(PACKAGES)


def test_device_code_never_imports_the_host_package():
    assert not [name for name in imports("firmware") if name.split(".")[0] in ("tungsten", "tools", "board")]


def test_an_effect_imports_only_the_drawing_api():
    assert {name.rpartition(".")[0] for name in imports("effects")} <= {"firmware.draw", "micropython"}


def test_only_the_chip_s_package_reaches_into_memory():
    for path in DEVICE_ROOT.glob("firmware/**/*.py"):
        if path.parent.name != "chip":
            assert not re.search(
                r"uctypes|mem(8|16|32)|sys\.modules\.pop", path.read_text(encoding="utf-8")
            ), path


def imported_at_the_top(path):
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_module_that_stays_keeps_one_that_is_let_go():
    """It would take its memory all the same, and the next import would load a second copy."""
    let_go = {
        "firmware." + name for name in (*unloading.STARTUP, *unloading.VALIDATOR, *unloading.OCCASIONAL)
    }
    paths = {
        ".".join(path.relative_to(DEVICE_ROOT).with_suffix("").parts): path
        for path in DEVICE_ROOT.glob("firmware/**/*.py")
    }
    assert let_go <= set(paths)
    for name in set(paths) - let_go:
        assert not let_go & set(imported_at_the_top(paths[name])), name
