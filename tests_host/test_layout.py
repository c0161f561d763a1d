"""Imports go one way."""

import ast

import pytest

from tungsten.paths import DEVICE_ROOT

PACKAGES = ["net", "control", "engine", "draw", "config", "led", "color", "store", "text", "chip"]


def imports(folder):
    for path in (DEVICE_ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.Constant) and str(node.value).startswith("firmware."):
                yield node.value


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
