"""Follows docs/writing-effects.md as a reader would, and holds docs/drawing.md to the code."""

import inspect
import re
from pathlib import Path

import pytest

import firmware.draw
from support.tools import missing
from tungsten.paths import DEVICE_ROOT
from tungsten.testing.check import CHECKS, Unsound, check
from tungsten.virtual import interpreter


def page(name):
    return (DEVICE_ROOT / "docs" / name).read_text(encoding="utf-8")


def listings(name):
    """Each block of Python, with the file that its first line names."""
    blocks = re.findall(r"```python\n(.*?)```", page(name), re.S)
    return [(Path(block.split("\n")[0].removeprefix("# ")), block) for block in blocks]


@pytest.fixture(autouse=True)
def micropython():
    if not interpreter.find():
        missing("there is no MicroPython that can run viper code")


def test_the_tutorial_works_from_start_to_end(tungsten_cli, users_pytest):
    assert "tungsten new-effect lighthouse\n" in page("writing-effects.md")
    tungsten_cli("new-effect", "lighthouse")
    tungsten_cli("new-effect", "untouched")
    first, *rest = listings("writing-effects.md")
    assert first[1].split("\n", 1)[1] == first[0].read_text()
    for path, source in rest:
        path.write_text(source, encoding="utf-8")

    stored = users_pytest("--update-frames")
    assert stored.returncode == 0 and "6 passed" in stored.stdout, stored.stdout

    # A change shows, in the test that compares stored frames and in no other.
    effect = Path("effects/lighthouse.py")
    effect.write_text(effect.read_text().replace("ONE // 8", "ONE // 7"))
    changed = users_pytest("-k", "not sound")
    assert "1 failed, 3 passed" in changed.stdout, changed.stdout
    assert len(list(Path("effects/frames").glob("*.diff.png"))) == 1


def test_the_tutorial_quotes_what_the_kit_says(effects_folder):
    source = [source for path, source in listings("writing-effects.md") if path.name == "lighthouse.py"][-1]
    (effects_folder / "lighthouse.py").write_text(source.replace("ONE // 8", "int(ONE * 0.125)"))
    with pytest.raises(Unsound) as caught:
        check("lighthouse", effects_folder, skip=set(CHECKS) - {"arithmetic"})
    assert str(caught.value) in page("writing-effects.md")
    assert all(f"| `{name}` |" in page("writing-effects.md") for name in CHECKS)


@pytest.mark.parametrize(
    ("path", "source"), listings("drawing.md"), ids=lambda value: getattr(value, "stem", "")
)
def test_the_references_examples_are_sound(check_effect, effects_folder, path, source):
    (effects_folder / path.name).write_text(source, encoding="utf-8")
    check_effect(path.stem)


def test_the_reference_has_every_name_with_its_arguments():
    functions = {**dict(inspect.getmembers(firmware.draw.Canvas)), **vars(firmware.draw)}
    for name, function in functions.items():
        if inspect.isfunction(function) and not name.startswith("_") and name != "advance":
            arguments = [each for each in inspect.signature(function).parameters if each != "self"]
            assert re.search(
                rf"\b{name}\(\*?" + r"(=\S+)?, ".join(arguments) + r"(=\S+)?\)", page("drawing.md")
            ), name
