"""`tungsten deploy`, with the real mpremote talking to real MicroPython."""

import json
import random
import zipfile
from pathlib import Path

import pytest

from tungsten.build import layout
from tungsten.errors import UserError
from tungsten.usb import repl

OWN_EFFECT = Path(__file__).parents[2] / "effects/solid.py"


def test_the_real_engine_is_installed_and_then_updated_while_it_runs(tungsten, wired):
    output = tungsten("deploy", "--port", wired.port, "--wifi", "home", "--wifi-password", "correct horse")
    token = json.loads(wired.files()["secrets.json"])["token"]
    assert (
        f"The code runs from RAM.\nThe engine is running.\nOpen http://127.0.0.1/#token={token}\n" in output
    )
    assert "correct horse" not in output

    Path("mine").mkdir()
    Path("mine/glow.py").write_bytes(OWN_EFFECT.read_bytes())
    output = tungsten("deploy", "--port", wired.port, "--effects", "mine")
    assert "2 files to send" in output  # the effect, and the list of effects
    assert "The engine is running." in output and token not in output
    assert "effects/glow.mpy" in wired.files()


def test_only_changes_are_sent_and_data_is_kept(tungsten, in_use, small_tree, user_data, copies):
    others = {"lib/sensor.py": b"mine", "notes.txt": b"mine"}
    in_use.put(others | {"firmware/old/gone.mpy": b"stale", "effects/gone.mpy": b"stale"})
    small_tree["effects/glow.mpy"] = b"new"
    before = in_use.files()
    plan = tungsten("deploy", "--port", in_use.port, "--dry-run")
    assert "send effects/glow.mpy\n" in plan and in_use.files() == before

    untouched = (in_use.folder / layout.IMAGE).stat().st_ino
    output = tungsten("deploy", "--port", in_use.port)
    assert "1 file to send (0.0 kB), 2 to remove" in output and "not in this project: gone" in output
    assert in_use.files() == small_tree | user_data | others
    assert (in_use.folder / layout.IMAGE).stat().st_ino == untouched
    assert not (in_use.folder / "firmware/old").exists() and not copies()


def test_a_transfer_outlasts_the_programs_watchdog(tungsten, in_use, small_tree):
    noise = random.Random(1).randbytes(30_000)  # 3.5 s on the line; the watchdog is set to 1 s
    small_tree[layout.IMAGE] = noise
    tungsten("deploy", "--port", in_use.port)
    assert in_use.watchdog_resets == 0 and in_use.files()[layout.IMAGE] == noise


@pytest.mark.parametrize("has_deflate", [True, False])
def test_files_are_deflated_for_a_board_that_can_inflate_them(tungsten, in_use, small_tree, has_deflate):
    if not has_deflate:
        in_use.put({"boot.py": b"import sys; sys.modules['deflate'] = None"})
    text = Path(repl.__file__).read_bytes()
    small_tree[layout.IMAGE] = content = text * 8 + random.Random(1).randbytes(5000) + bytes(20_000) + b"end"
    tungsten("deploy", "--port", in_use.port)
    assert in_use.files()[layout.IMAGE] == content
    assert (in_use.received < 0.7 * len(content)) == has_deflate


def test_the_cable_can_be_pulled_at_any_step(tungsten, in_use, small_tree, user_data):
    old = in_use.files()
    for number in range(11):  # enough that they are not all renamed in one step
        small_tree[f"effects/e{number}.mpy"] = b"%d" % number
    small_tree[layout.IMAGE] = b"new" + random.Random(1).randbytes(3000)

    # Each deploy finds the board as the last one left it.
    for marker in (
        b"def hashes",
        b"append(b'bmV3",
        b"begin('.incoming/1/9'",
        b"move('.incoming/0/0'",
        b"move('.incoming/1/10'",
    ):
        in_use.pull_cable_at(marker)
        assert "lost the board" in tungsten("deploy", "--port", in_use.port, fails=True)
        for path, content in in_use.files().items():
            assert path.startswith(".incoming/") or content in (old.get(path), small_tree.get(path))
    assert "effects/e0.mpy" in in_use.files() and "effects/e9.mpy" not in in_use.files()

    in_use.cable = lambda data: data
    assert "The engine is running." in tungsten("deploy", "--port", in_use.port)
    assert in_use.files() == small_tree | user_data


@pytest.mark.parametrize("free_blocks, kept", [(30, True), (12, False), (2, True)])
def test_the_old_code_goes_first_only_if_that_makes_room(tungsten, in_use, small_tree, free_blocks, kept):
    in_use.put({layout.IMAGE: bytes(40_000), "firmware/chip/loader.mpy": b"loader"})
    small_tree.update({layout.IMAGE: b"new" + bytes(40_000), "main.py": small_tree["main.py"] + b"# new"})
    in_use.free_blocks = free_blocks
    in_use.pull_cable_at(b"begin('")
    output = tungsten("deploy", "--port", in_use.port, fails=True)
    assert (layout.IMAGE in in_use.files()) == kept and ("the old one goes first" in output) != kept

    in_use.cable = lambda data: data
    tungsten("deploy", "--port", in_use.port)
    assert in_use.files().items() >= small_tree.items()


def test_doubtful_pins_are_those_of_the_config_that_the_board_ends_with(tungsten, in_use):
    def on_pin(pin):
        return json.dumps({"outputs": [{"pin": pin, "part": "WS2812B", "count": 8}]})

    in_use.put({"config.json": on_pin(12).encode()})
    Path("config.json").write_text(on_pin(16))
    output = tungsten("deploy", "--port", in_use.port)
    assert "Warning: outputs[0].pin: 12 is read at reset" in output and "pin: 16" not in output
    output = tungsten("deploy", "--port", in_use.port, "--config", "config.json")
    assert "Warning: outputs[0].pin: 16 is taken" in output and "pin: 12" not in output


def test_a_garbled_file_replaces_nothing(tungsten, in_use, small_tree):
    small_tree["effects/glow.mpy"] = b"new" + random.Random(1).randbytes(300)
    in_use.cable = lambda data: data.replace(b"'bmV3", b"'bmV4")
    assert "effects/glow.mpy was garbled" in tungsten("deploy", "--port", in_use.port, fails=True)
    assert in_use.files()["effects/glow.mpy"] == b"\x03\x04\r\n"


def test_a_new_config_keeps_the_network_and_the_old_one_is_saved(tungsten, in_use, user_data, copies):
    tungsten("deploy", "--port", in_use.port, "--config", "config.json")
    config = json.loads(in_use.files()["config.json"])
    assert (config["name"], config["wifi"]["password"]) == ("desk", "correct horse")
    assert zipfile.ZipFile(*copies()).read("config.json") == user_data["config.json"]


def test_scenes_are_overwritten_only_on_request(tungsten, in_use, copies):
    Path("scenes").mkdir()
    Path("scenes/tea.json").write_text('{"effect": "solid", "brightness": 10}')
    in_use.put({"scenes/tea.json": b'{"brightness": 99}'})
    for option, brightness in (("--config=config.json", 99), ("--scenes", 10)):
        tungsten("deploy", "--port", in_use.port, option)
        assert json.loads(in_use.files()["scenes/tea.json"])["brightness"] == brightness
    assert all(zipfile.ZipFile(copy).read("scenes/tea.json") == b'{"brightness": 99}' for copy in copies())
    assert len(copies()) == 2


def test_a_new_network_keeps_the_rest_of_the_config(tungsten, in_use):
    tungsten("deploy", "--port", in_use.port, "--wifi", "café \"'\\")
    config = json.loads(in_use.files()["config.json"])
    assert (config["name"], config["wifi"]) == ("shelf", {"ssid": "café \"'\\", "password": ""})


def test_another_program_is_replaced_only_when_asked_and_is_saved(tungsten, wired, small_tree, copies):
    program = {"boot.py": b"# as MicroPython wrote it\n#import esp\n", "main.py": b"print('thermostat')"}
    wired.put(program)
    assert "another MicroPython program; pass --yes" in tungsten("deploy", "--port", wired.port, fails=True)
    assert wired.files() == program
    tungsten("deploy", "--port", wired.port, "--yes")
    assert zipfile.ZipFile(*copies()).read("main.py") == program["main.py"]


@pytest.mark.parametrize(
    "main",
    [
        b"raise MemoryError('no room')",
        b"print('tungsten: running\\ntungsten: error crashed: MemoryError: no room')\nwhile True: pass",
    ],
)
def test_an_engine_that_does_not_start_is_an_error(tungsten, in_use, small_tree, main):
    small_tree["main.py"] = main
    in_use.expected.append("MemoryError: no room")
    output = tungsten("deploy", "--port", in_use.port, fails=True)
    assert "the engine did not start" in output and "MemoryError: no room" in output


def test_a_silent_board(tungsten, wired, monkeypatch):
    monkeypatch.setattr(repl, "PATIENCE_S", 0.1)
    monkeypatch.setenv("ESPTOOL_CONNECT_ATTEMPTS", "1")
    wired.cable = wired.rom.receive = lambda data: b""
    assert "install it with `tungsten flash`" in tungsten("deploy", "--port", wired.port, fails=True)


@pytest.mark.parametrize(
    "system, outcome",
    [
        ("1 27 0 11014\nGeneric ESP32 module with ESP32", "xtensawin"),
        ("1 27 0 12038\nESP32C3 module with ESP32C3", "rv32imc"),
        (
            "1 24 1 11014\nGeneric ESP32 module with ESP32",
            "MicroPython 1.24.1, which is too old .*tungsten flash",
        ),
        ("2 0 0 10247\nGeneric ESP32 module with ESP32", "cannot load the compiled code"),
        ("1 27 0 774\nESP32C6 module with ESP32C6", "cannot load the compiled code"),
    ],
)
def test_the_board_says_what_to_compile_for(monkeypatch, system, outcome):
    monkeypatch.setattr(repl.Repl, "_knock", lambda self, wait_s: True)
    monkeypatch.setattr(repl.Repl, "run", lambda self, code: system)
    if " " in outcome:
        with pytest.raises(UserError, match=outcome):
            repl.Repl(None).arch()
    else:
        assert repl.Repl(None).arch() == outcome
