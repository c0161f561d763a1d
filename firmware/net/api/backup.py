"""Writes a backup, in pieces: it can be larger than the heap."""

import json

from firmware.net.api import settings
from firmware.store import scenes, storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.app import Device


def document(device: Device) -> Iterator[str]:
    """A backup's JSON, an item at a time. The config comes last, since restoring it ends in a restart."""
    yield '{"version": ' + json.dumps(storage.FORMAT)
    yield ',\n"schedule": ' + json.dumps(settings.stored_schedule())
    for section, kind in scenes.SECTIONS:
        yield ",\n" + json.dumps(section) + ": {"
        separator = "\n"
        for name in scenes.names(kind):
            item = storage.load(scenes.path(kind, name))
            if item is not None:
                yield separator + json.dumps(name) + ": " + json.dumps(item)
                separator = ",\n"
        yield "}"
    if not device.config.get("broken"):
        from firmware.net.api import config_file

        yield ',\n"config": ' + json.dumps(config_file.without_passwords(device))
    yield "}\n"
