"""Configs and projects as people type them."""

import json
import re
import unicodedata
from pathlib import Path

import pytest

from firmware.config import hostname, tidy
from firmware.config.validate import validate
from firmware.led import parts
from firmware.store import scenes
from firmware.text import jsontext
from firmware.text.checks import Invalid
from support.configs import RICH, SAVED
from tungsten.client import Client
from tungsten.config.edit import edit_output
from tungsten.errors import UserError
from tungsten.project import DEFAULT_CONFIG, load_project
from tungsten.usb import update

CAFE, DECOMPOSED = "Caf\xe9", "Cafe\u0301"


def tidied(raw):
    return json.dumps(tidy.as_given(raw, validate(raw)), sort_keys=True)


@pytest.mark.parametrize("form", SAVED)
def test_any_way_of_saving_a_config_tidies_to_the_same(form):
    assert tidied(jsontext.parse(SAVED[form], "f")) == json.dumps(RICH, sort_keys=True)


@pytest.mark.parametrize(
    "typed, expected",
    [
        ({"WLED": "false", "DDP": "Yes", "sacn": 0}, {"wled": False, "ddp": True, "sacn": False}),
        ({"mqtt": "false", "ntp": "off", "fps": None}, {"mqtt": False, "ntp": False}),
        ({"ntp": " Time.Example"}, {"ntp": "time.example"}),
        ({"MQTT": {"Host": "Hub", "Port": "1884", "user": None}}, {"mqtt": {"host": "hub", "port": 1884}}),
        ({"sacn": {"Universe": "2", "RGBW": "on", "port": None}}, {"sacn": {"universe": 2, "rgbw": True}}),
        ({"Zones": [{"Name": "Top", "Count": "3"}]}, {"zones": [{"name": "Top", "count": 3}]}),
        ({"zones": {"Colour": {"Start": "3"}}}, {"zones": {"Colour": {"start": 3}}}),
        ({"wifi": {"SSID": DECOMPOSED + " "}}, {"wifi": {"ssid": DECOMPOSED + " "}}),
        (
            {"parts": {"Own": {"Milliamps": "12", "nm": {"R": "620", "g": ["520", 525]}}}},
            {"parts": {"Own": {"milliamps": 12, "nm": {"r": 620, "g": [520, 525]}}}},
        ),
    ],
)
def test_tidying_keeps_the_keys_given_and_adds_none(typed, expected):
    assert tidied(DEFAULT_CONFIG | typed) == json.dumps(DEFAULT_CONFIG | expected, sort_keys=True)


def test_an_edit_keeps_the_comments():
    data = (
        b'{"outputs": [{\n "pin": 4, // data\n "tint": 1, // pink\n "part": "x", /* , */\n "count": 1,\n}]}'
    )
    edited = edit_output(data, 0, {"tint": None, "bin": "GA"})
    assert jsontext.parse(edited, "f") == {"outputs": [{"pin": 4, "part": "x", "count": 1, "bin": "GA"}]}
    assert all(edited.count(comment) == 1 for comment in (b"// data", b"// pink", b"/* , */"))


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("SK6812", {"SK6812MINIRGBW", "SK6812RGBW"}),
        ("sk 6812 rgbw strip", {"SK6812MINIRGBW", "SK6812RGBW"}),
        ("SK6812 RGB", {"SKC6812RV"}),
        ("2812", {"WS2812B"}),
        *[(name, set()) for name in ("WS2814", "WS2811", "WS2815B", "WS2812B RGBW", "APA102", "SK9822")],
    ],
)
def test_only_parts_of_the_same_family_are_offered(typed, offered):
    with pytest.raises(Invalid, match="^part: ") as refusal:
        parts.find(typed, "part")
    advice = str(refusal.value).replace(typed, "", 1)
    assert {family for family in parts.families() if family in advice} == offered


def test_a_part_of_ones_own_is_found_however_it_is_composed():
    for defined, used in ((CAFE, DECOMPOSED), (DECOMPOSED, CAFE)):
        config = validate({"parts": {defined: {}}, "outputs": [{"pin": 4, "part": used, "count": 1}]})
        assert config["outputs"][0]["part"] == defined


def test_host_names_are_readable_and_distinct():
    spelt = {
        "Гостиная": "gostinaya",
        "Küche": "kuche",
        "Straße – Süd": "strasse-sud",
        "Phòng ngủ Đức": "phong-ngu-duc",
        "Łódź": "lodz",
        "Σαλόνι": "saloni",
        "Bob's desk 2": "bob-s-desk-2",
        "?": "tungsten",
    }
    assert {name: hostname.of(name) for name in spelt} == spelt
    names = [
        "客厅灯带",
        "卧室灯带",
        "거실",
        "ガス",
        "カス",
        "מטבח",
        "Lamp 🔴",
        "Lamp 🔵",
        "灯 2",
        "щ" * 15,
        "щ" * 16,
    ]
    found = [hostname.of(name) for name in names]
    assert len(set(found)) == len(names) and found[6].startswith("lamp-")
    for name, host in zip(names, found):
        assert re.fullmatch("[a-z][a-z0-9-]{0,30}[a-z0-9]", host)
        assert hostname.of(unicodedata.normalize("NFD", name)) == host
    assert Client("Küche", "token").host == "kuche.local"


def write_project(names):
    Path("config.json").write_text(json.dumps(DEFAULT_CONFIG))
    Path("scenes").mkdir(exist_ok=True)
    for name in names:
        Path("scenes", name + ".json").write_text('{"brightness": "7", /* dim */}')


def test_check_and_build_have_one_limit_on_scenes(tungsten_cli):
    write_project(f"s{number}" for number in range(199))
    checked = json.loads(tungsten_cli("check", "--json").output)["scenes"]
    load_project(None).write_data(Path("flash"))
    assert len(checked) == len(list(Path("flash/scenes").iterdir())) == scenes.MAX_STORED
    assert {f"s{number}" for number in range(199)} < set(checked)
    write_project(["one", "two"])
    assert "201 scenes; a board stores at most 200" in tungsten_cli("check").output


def test_a_scene_file_is_named_as_a_scene_is(tungsten_cli):
    write_project([DECOMPOSED, "._" + DECOMPOSED])
    assert CAFE in json.loads(tungsten_cli("check", "--json").output)["scenes"]
    assert tungsten_cli("render", "--scene", DECOMPOSED, "--frames", 1, "--out", "a.hex").exit_code == 0
    write_project(["a\x9b2J"])
    output = tungsten_cli("check").output
    assert "control characters" in output and "\x9b" not in output


def test_a_deploy_keeps_the_boards_spelling_and_its_limit(tungsten_cli):
    write_project([CAFE, "new"])
    project, old = load_project(None), scenes.path("scene", DECOMPOSED)
    on_board = dict.fromkeys([old, *(f"scenes/s{number}.json" for number in range(198))], "")
    assert set(update._scenes(project, on_board, replace=True)) == {old, "scenes/new.json"}
    with pytest.raises(UserError, match="at most 200 scenes, and this one has 200; delete 1"):
        update._scenes(project, on_board | {"scenes/last.json": ""}, replace=True)
