"""The steps from power-on to a running device."""

import asyncio
import hashlib
import os

import network
from micropython import const

from firmware.chip import code, unloading
from firmware.chip.retained import Retained
from firmware.control import saver
from firmware.control.director import Director
from firmware.engine import assemble
from firmware.engine.pacer import Pacer
from firmware.store import files, scenes, secrets, storage
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device, Service

# Crashes in a row. The first count leaves out all but a steady light, Wi-Fi and the API; the second
# leaves out the LEDs too.
_SAFE_MODE_AFTER = const(3)
_DARK_AFTER = const(5)
# What the status shows of an output. The rest of its blueprint is in the engine by then.
_OUTPUT_KEYS = ("part", "count", "order", "reverse", "driver", "why")
# Between two steps of starting the services, there is time for a frame.
_STEP_MS = const(30)
_CHECKED_A_STEP = const(1024)
_DDP_PORT = const(4048)
_WLED_UDP_PORT = const(21324)


def light_up(device: Device) -> None:
    """All that comes before the first frame, and that frame."""
    record = Retained()
    crashes = record.short_boots - 1
    device.safe_mode = crashes >= _SAFE_MODE_AFTER
    if not device.board.is_cramped:
        files.remembered = {}
    config = device.config
    if crashes >= _DARK_AFTER:
        config.update({"outputs": [], "zones": {}})
    network.hostname(config["hostname"])

    engine = assemble.build(config)
    if device.board.is_cramped and engine.outputs:
        engine.set_room_aside(for_layers="no_layers" not in config)
    config["outputs"] = [{key: output[key] for key in _OUTPUT_KEYS} for output in config["outputs"]]
    engine.seed = int.from_bytes(os.urandom(2), "big")
    device.director = Director(engine)
    device.pacer = Pacer(engine)
    _restore_state(device)
    device.saver = saver.Saver(device.director)
    engine.step()

    report.note("code runs from " + ("flash" if code.in_flash else "RAM"))
    report.note("running")
    _report_troubles(device, record.fault, crashes)
    record.fault = ""
    record.save()


def _report_troubles(device: Device, fault: str, crashes: int) -> None:
    """As one error, since the status shows only the last."""
    troubles = [
        report.last_error,
        device.safe_mode and "safe mode, after %d crashes in a row; restart to leave it" % crashes,
        fault and "restarted, because " + fault,
        code.is_fault and code.trouble,
        device.config.get("error"),
    ]
    if any(troubles):
        report.error("; ".join(trouble for trouble in troubles if trouble))


def _restore_state(device: Device) -> None:
    """Show the last state: all of it if possible, or else as much as still makes sense."""
    try:
        state = {} if device.safe_mode else storage.load(saver.FILE) or {}
    except Invalid as error:
        report.error(str(error))
        state = {}
    name = state.pop("scene", None)
    stored_at = state.pop("time", None)
    for dropped in ((), ("playlist", "zones"), set(state) - {"on", "brightness"}, set(state)):
        command = {key: state[key] for key in state if key not in dropped}
        command["transition_ms"] = 0
        try:
            device.director.command(command)
        except Invalid as error:
            report.error("the last state could not be restored in full: %s" % error)
        else:
            device.director.lasting["scene"] = None if dropped else name
            if isinstance(stored_at, int) and not dropped and files.exists("schedule.json"):
                device.director.restored = dict(state, time=stored_at)
            return


async def start_services(device: Device) -> None:
    """A step at a time, with frames in between."""
    try:
        device.keys = secrets.load()
        await _add_starter_scenes()
        await _start_configured(device)
        if not device.safe_mode and files.exists("schedule.json"):
            device.start_schedule()
        if not device.board.is_cramped:
            # Only now: what start-up makes lasts, and is kept together by collecting often.
            from firmware.chip.garbage import Collector

            device.pacer.collector = Collector()
        if code.unchecked_file:
            await _check_image(code.unchecked_file)
    except Exception as error:
        device.restart("start-up failed: " + report.describe(error))
    unloading.forget_startup()


async def _add_starter_scenes() -> None:
    if not files.exists("scenes"):
        try:
            for name, scene in files.table("control/starter.json").items():
                await asyncio.sleep_ms(0)
                scenes.put("scene", name, scene)
        except Invalid as error:
            report.error(str(error))


async def _start_configured(device: Device) -> None:
    """Each service is imported only if it is wanted, and only when its turn comes."""

    async def start(name: str, run: Service) -> None:
        await asyncio.sleep_ms(_STEP_MS)
        device.start(name, run)
        await asyncio.sleep_ms(_STEP_MS)

    from firmware.net import wifi

    await start("wifi", wifi.run)
    wanted = () if device.safe_mode else device.config
    # The streams go early: their buffer needs its room in one piece.
    if "ddp" in wanted:
        from firmware.net.streams import ddp

        await start("ddp", ddp.run)
    if "sacn" in wanted:
        from firmware.net.streams import sacn

        await start("sacn", sacn.run)
    if "wled" in wanted:
        from firmware.net.streams.datagrams import on_demand

        taken = [device.config[name]["port"] for name in ("ddp", "sacn") if name in wanted]
        if "ddp" not in wanted and _DDP_PORT not in taken:
            await start("ddp", on_demand(_DDP_PORT, is_ddp=True))
        if _WLED_UDP_PORT not in taken:
            await start("wled udp", on_demand(_WLED_UDP_PORT, is_ddp=False))
    if "button" in wanted:
        from firmware.control import button

        await start("button", button.run)
    # The server is the most to import, so that takes two steps. It starts once every route is there.
    from firmware.net.api import routes  # noqa: F401

    await asyncio.sleep_ms(_STEP_MS)
    from firmware.net.http import server

    await asyncio.sleep_ms(_STEP_MS)
    if "wled" in wanted:
        from firmware.net.wled import service as wled

        await start("wled", wled.run)
    if "mqtt" in wanted:
        from firmware.net.mqtt import service as mqtt

        await start("mqtt", mqtt.run)
    # No pause after this one: a cramped board needs start-up's memory back before it can take a command.
    device.start("http", server.run)


async def _check_image(path: str) -> None:
    """Check the image's file by its hash, a piece at a time."""
    from firmware.chip import image

    digest = hashlib.sha256()
    files.settle()
    with open(path, "rb") as file:
        header = image.Header(file.read(image.HEADER_SIZE))
        while piece := file.read(_CHECKED_A_STEP):
            digest.update(piece)
            await asyncio.sleep_ms(0)
            files.settle()
    if bytes(digest.digest()) != header.digest:
        report.error(image.NAME + " is damaged, though its copy in flash is sound; run tungsten deploy")
