"""Starts a user's own effect, with its test."""

from pathlib import Path

from firmware.engine import catalog
from tungsten.authoring import library
from tungsten.errors import UserError
from tungsten.paths import DEVICE_ROOT

_EFFECT = '''\
"""A soft light that sways from end to end."""

from firmware.draw import ONE, Canvas, number, wave

COLOR = "#00c0ff"
PARAMS = {"size": number(20, 1, 100, "%")}


def draw(canvas: Canvas) -> None:
    # Whole numbers only: ONE stands for 1.0. This goes from 0 to ONE and back every 4 seconds.
    sway = wave(canvas.phase(4000))
    reach = canvas.length * canvas.params["size"] // 100
    canvas.fill(canvas.color, ONE // 100)
    canvas.glow(canvas.color, canvas.at(sway), reach, reach)
'''

_TEST = """\
def test_it_is_sound(check_effect):
    check_effect("{name}")


def test_it_sways_from_end_to_end(render_effect):
    start, middle, end = render_effect("{name}", pixels=60, at_ms=[0, 1000, 2000])
    assert start.light.argmax() < 3
    assert 28 < middle.center < 31
    assert end.light.argmax() > 56
"""


def new_effect(typed: str, folder: Path) -> tuple[Path, Path]:
    """Write an effect and its test, and return their paths. Nothing is overwritten."""
    name = typed.strip().removesuffix(".py").lower().replace("-", "_").replace(" ", "_")
    if not library.NAME.fullmatch(name):
        raise UserError(
            f"NAME: {typed!r} will not do; start with a letter, and use up to 32 letters, digits and _"
        )
    if name.startswith(("test_", "conftest")) or name.endswith("_test"):
        raise UserError(f"NAME: pytest would take {name}.py for a test; choose another name")
    if folder.resolve() == DEVICE_ROOT / "effects":
        raise UserError(
            "this is Tungsten's own effects folder; run this in a folder of yours, or name one with --effects"
        )
    effect, test = folder / f"{name}.py", folder / f"test_{name}.py"
    for path in (effect, test):
        if path.exists():
            raise UserError(f"{path} already exists; choose another name")
    if name in catalog.names():
        raise UserError(f"NAME: Tungsten already has an effect named {name}; choose another name")
    folder.mkdir(parents=True, exist_ok=True)
    effect.write_text(_EFFECT, encoding="utf-8")
    test.write_text(_TEST.format(name=name), encoding="utf-8")
    return effect, test
