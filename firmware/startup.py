"""The steps from power-on to a running device. Let go of once they are done."""

import binascii
import json
import os
import sys

import esp32
import machine
import network

from firmware.control.director import Director
from firmware.engine.pacer import Pacer
from firmware.store import files, storage
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

# Boots in a row that did not last. The first count leaves out all but a steady light, Wi-Fi
# and the API; the second leaves out the LEDs too.
_SAFE_MODE_AFTER = 3
_DARK_AFTER = 5
_BOOT_WATCHDOG_MS = 30_000
_SERVICES = (
    ("button", "control.button"),
    ("mqtt", "net.mqtt.service"),
    ("wled", "net.wled.service"),
    ("ddp", "net.streams.ddp"),
    ("sacn", "net.streams.sacn"),
)


def start(device: Device) -> None:
    storage.recover()
    config = device.config = _blueprint()
    crashes = (machine.RTC().memory() or b"\0")[0]
    machine.RTC().memory(bytes([min(crashes + 1, 255)]))
    device.safe_mode = crashes >= _SAFE_MODE_AFTER
    # An effect can hang in its very first frame.
    machine.WDT(timeout=_BOOT_WATCHDOG_MS)
    if crashes >= _DARK_AFTER:
        config.update({"outputs": [], "zones": {}})

    # The radio takes its memory before the buffers do. It joins later, once there is light.
    network.hostname(config["hostname"])
    device.station = network.WLAN(network.STA_IF)
    device.station.active(True)

    engine = files.borrow("firmware.engine.assemble").build(config)
    for at, output in enumerate(config["outputs"]):
        config["outputs"][at] = {key: output[key] for key in "part count order reverse driver why".split()}
    engine.seed = int.from_bytes(os.urandom(2), "big")
    device.director = Director(engine)
    device.pacer = Pacer(engine)
    _restore(device)
    engine.step()
    report.note("running")

    if "error" in config:
        report.error(config["error"])
    if device.safe_mode:
        report.error("safe mode, after %d crashes in a row; restart to leave it" % crashes)
    device.keys = files.borrow("firmware.store.secrets").load()
    _add_starter_scenes()
    device.start("wifi", files.load("firmware.net.wifi").run)
    device.start("http", files.load("firmware.net.http.server").run)
    if not device.safe_mode:
        for key, name in _SERVICES:
            if key in config:
                device.start(key, files.load("firmware." + name).run)
        if files.exists("schedule.json"):
            device.start_schedule()


def _blueprint() -> Any:
    """The config, checked and worked out.

    The validator's names would stay in RAM for good, some 8 KB of them. So its result is
    stored, and the board starts again without ever loading it until the config changes.
    """
    chip = os.uname().machine.split()[-1].replace("-", "").lower()
    psram = any(region[0] > 1 << 20 for region in esp32.idf_heap_info(esp32.HEAP_DATA))
    if files.exists("proposed.json"):
        _adopt_proposed(chip, psram)
    content = files.read("config.json")
    build = files.read(files.CODE + "firmware/build.txt") or b""
    stamp = "%s %s %x" % (chip, psram, binascii.crc32(build + (content or b"")))
    try:
        # Not `storage.load`: the built-in reader is quicker, and this file can be made again.
        blueprint = json.loads(files.read("blueprint.json") or b"{}")
        if blueprint["stamp"] == stamp:
            return blueprint
    except (ValueError, KeyError, TypeError):
        pass
    before = set(sys.modules)
    blueprint = files.load("firmware.config.blueprint").from_file(content, chip, psram)
    blueprint["stamp"] = stamp
    try:
        storage.save("blueprint.json", blueprint)
        if json.loads(files.read("blueprint.json") or b"{}").get("stamp") == stamp:
            machine.soft_reset()
    except ValueError as error:
        report.error(str(error))
    files.forget_all_but(before)
    return blueprint


def _adopt_proposed(chip: str, psram: bool) -> None:
    """Check a config that came when memory was short. If it does not pass, the old one stays."""
    check = files.borrow("firmware.config.blueprint").from_file
    error = check(files.read("proposed.json"), chip, psram).get("error")
    if error:
        report.error("the new config was refused, and the old one kept: " + error)
        storage.remove("proposed.json")
    else:
        os.rename("proposed.json", "config.json")


def _restore(device: Device) -> None:
    """Show the last state: all of it if possible, or else as much as still makes sense."""
    try:
        state = {} if device.safe_mode else storage.load("state.json") or {}
    except Invalid as error:
        report.error(str(error))
        state = {}
    name = state.pop("scene", None)
    for dropped in ((), ("playlist", "zones"), set(state) - {"on", "brightness"}, set(state)):
        command = {key: state[key] for key in state if key not in dropped}
        # With no fade, since loading the network would freeze one at its dark start.
        command["transition_ms"] = 0
        try:
            device.director.command(command)
        except Invalid as error:
            report.error("the last state could not be restored in full: %s" % error)
        else:
            device.director.lasting["scene"] = None if dropped else name
            return


def _add_starter_scenes() -> None:
    if not files.exists("scenes"):
        shelf = files.borrow("firmware.store.scenes")
        try:
            for name, scene in files.table("control/starter.json").items():
                shelf.put("scene", name, scene)
        except Invalid as error:
            report.error(str(error))
