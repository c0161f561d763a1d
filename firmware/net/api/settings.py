"""The keys, the schedule, the config and backups. These are seldom used, so each imports what it needs."""

from firmware.store import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device
    from firmware.net.http.request import Request
    from firmware.net.http.response import Body


async def get_keys(device: Device, request: Request) -> Body:
    return {"play_key": device.keys["play_key"]}


async def get_schedule(device: Device, request: Request) -> Body:
    return stored_schedule()


async def put_schedule(device: Device, request: Request) -> Body:
    given = await request.json()

    from firmware.control import schedule

    checked = schedule.check(given, "location" in device.config)
    schedule.check_references(checked)
    save_schedule(device, checked)
    return stored_schedule()


def stored_schedule() -> dict[str, Any]:
    return storage.load("schedule.json") or {"entries": []}


def save_schedule(device: Device, checked: dict[str, Any]) -> None:
    if checked["entries"]:
        storage.save("schedule.json", checked)
        device.start_schedule()
    else:
        storage.remove("schedule.json")
        device.stop("schedule")
        device.stop("clock")


async def get_config(device: Device, request: Request) -> Body:
    from firmware.net.api import config_file

    return config_file.without_passwords(device)


async def put_config(device: Device, request: Request) -> Body:
    given = await request.json()

    from firmware.net.api import config_file

    new_config = config_file.NewConfig(device, given)
    new_config.save()
    device.restart()
    return {"restarting": True} if new_config.checked else {"restarting": True, "checked": False}


async def restart(device: Device, request: Request) -> Body:
    device.restart()
    return {"restarting": True}


async def get_backup(device: Device, request: Request) -> Body:
    from firmware.net.api import backup

    return backup.document(device)


async def restore(device: Device, request: Request) -> Body:
    from firmware.net.api import restoring

    return await restoring.Restore(device).run(request)
