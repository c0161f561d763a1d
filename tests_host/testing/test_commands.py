import json
import re
from pathlib import Path

import pytest
from PIL import Image

from firmware.engine import catalog
from tungsten.authoring import gallery, library
from tungsten.paths import DEVICE_ROOT

DOCS = DEVICE_ROOT / "docs"


def test_effects_lists_each_one_with_its_ranges(tungsten_cli):
    table = tungsten_cli("effects", env={"COLUMNS": "200"}).output
    assert all(re.search(rf"^{name} ", table, re.M) for name in catalog.names())
    assert "tail 35 (1 to 100%)" in table and "style flash (or alternate)" in table


def test_effects_gives_json_with_the_users_own(tungsten_cli):
    tungsten_cli("new-effect", "Sway Light")
    Path("effects/broken.py").write_text("[bold]oops(")
    entries = {entry["name"]: entry for entry in json.loads(tungsten_cli("effects", "--json").output)}
    assert entries.keys() == {*catalog.names(), "sway_light", "broken"}
    assert entries["sway_light"]["params"]["size"].items() >= {"default": 20, "min": 1, "max": 100}.items()
    assert "does not load" in entries["broken"]["error"]
    assert "SyntaxError" in tungsten_cli("effects", "broken").output


def test_effects_suggests_a_name(tungsten_cli):
    result = tungsten_cli("effects", "commet")
    assert result.exit_code == 1 and "comet" in result.output


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("../escape", "will not do"),
        ("9lives", "will not do"),
        ("test_it", "for a test"),
        ("comet", "already has an effect named comet"),
    ],
)
def test_new_effect_refuses_a_name(tungsten_cli, name, words):
    result = tungsten_cli("new-effect", name)
    assert result.exit_code == 1 and words in result.output
    assert list(Path().iterdir()) == []


def test_new_effect_overwrites_nothing(tungsten_cli):
    Path("effects").mkdir()
    Path("effects/test_mine.py").write_text("precious")
    assert "already exists" in tungsten_cli("new-effect", "mine").output
    assert [path.read_text() for path in Path("effects").iterdir()] == ["precious"]


def test_new_effect_goes_beside_the_config_and_never_into_tungsten(tungsten_cli):
    Path("lamp").mkdir()
    Path("lamp/config.json").write_text("{}")
    tungsten_cli("new-effect", "mine", "--config", "lamp/config.json")
    assert sorted(path.name for path in Path("lamp/effects").iterdir()) == ["mine.py", "test_mine.py"]
    assert "Tungsten's own" in tungsten_cli("new-effect", "mine", "--effects", DEVICE_ROOT / "effects").output


def test_the_gallery_lists_every_effect_as_it_is_today():
    page = (DOCS / "effects.md").read_text(encoding="utf-8")
    assert page == gallery.page(library.describe_all()), "run `tungsten effects --gallery docs`"
    pictures = set(re.findall(r"\(gallery/(.+?)\.png\)", page))
    assert set(catalog.names()) <= pictures == {path.stem for path in (DOCS / "gallery").iterdir()}


def test_the_gallery_command_draws_time_against_position(tungsten_cli):
    assert tungsten_cli("effects", "timer", "--gallery", "out").exit_code == 0
    picture = Image.open("out/gallery/timer.png").convert("RGB")
    assert picture.size == (300, 60)
    # After 4 of its 8 seconds, the bar covers the lower half.
    assert picture.getpixel((120, 25)) == (0, 0, 0) != picture.getpixel((120, 35))
    assert "**timer**" in Path("out/effects.md").read_text(encoding="utf-8")
