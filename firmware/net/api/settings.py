"""/api/config, /api/schedule and /api/restart."""

from firmware.store import files, storage
from firmware.text import jsontext
from firmware.text.checks import fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request

_WITH_PASSWORDS = ("wifi", "mqtt")


async def answer(device: Device, request: Request, parts: list[str]) -> Any:
    if parts[0] == "schedule":
        if request.method == "PUT":
            save_schedule(device, check_schedule(await request.json(), "location" in device.config))
        return storage.load("schedule.json") or {"entries": []}
    if request.method == "GET":
        return public_config(device)
    reply = {"restarting": True}
    if request.method == "PUT":
        path, config = check_config(device, await request.json())
        storage.save(path, config)
        if path != "config.json":
            reply["checked"] = False
    device.restart()
    return reply


def check_schedule(value: Any, has_location: bool) -> Any:
    return files.borrow("firmware.control.schedule").check(value, has_location)


def save_schedule(device: Device, schedule: dict[str, Any]) -> None:
    if schedule["entries"]:
        storage.save("schedule.json", schedule)
        device.start_schedule()
    else:
        storage.remove("schedule.json")
        device.stop("schedule")


def _tidy(value: Any) -> dict[str, Any]:
    """A config with the keys that lead to a password in lower case."""
    config = fields(value, "")
    for name in _WITH_PASSWORDS:
        if config.get(name) is not None:
            config[name] = fields(config[name], name)
    return config


def _stored() -> dict[str, Any]:
    return _tidy(jsontext.parse(files.read("config.json") or b"{}", "config.json"))


def public_config(device: Device) -> dict[str, Any]:
    # In a config that does not pass, a password could be under any key.
    if device.config.get("broken"):
        raise invalid("", device.config["error"], 409)
    config = _stored()
    for name in _WITH_PASSWORDS:
        (config.get(name) or {}).pop("password", None)
    return config


def check_config(device: Device, value: Any) -> tuple[str, dict[str, Any]]:
    """Where to store a config, and the config with any password that it left out put back.

    If the validator does not fit beside what is running, start-up will check it instead.
    """
    config = _tidy(value)
    try:
        stored = _stored()
    except ValueError:
        stored = {}
    for name in _WITH_PASSWORDS:
        if (
            config.get(name)
            and config[name].get("password") is None
            and "password" in (stored.get(name) or ())
        ):
            config[name]["password"] = stored[name]["password"]
    return "config.json" if device.check_config(config) else "proposed.json", config
