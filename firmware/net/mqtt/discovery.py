"""Tells Home Assistant of the light, and of an entity for each scene.

A scene's key stands for its name in a topic, where most characters may not. There may be
hundreds, so a session keeps keys end to end, in one run of bytes.
"""

import binascii
import json

from micropython import const

from firmware import VERSION
from firmware.chip.wire import keep_up
from firmware.engine import catalog
from firmware.store import scenes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.mqtt.service import Session

_KEY_BYTES = const(4)
_MIN_KELVIN = const(1500)
_MAX_KELVIN = const(10_000)


async def announce_all(session: Session) -> None:
    client = session.client
    await client.publish("homeassistant/light/%s/config" % session.name, json.dumps(_light(session)))
    await client.publish(session.topic + "/availability", "online")
    # Each time it is subscribed to, the broker replays the entities that it holds. So a scene's
    # entity is withdrawn even if the scene was deleted while the broker was away.
    await client.subscribe(_scene_topic(session, "+"))
    session.announced = b""
    await announce_changes(session)


async def announce_changes(session: Session) -> None:
    """Add the entities of new scenes, and withdraw those of deleted ones."""
    before = session.announced
    stored, passed_over = bytearray(), bytearray()
    # Both are in the order of the names, so a key that is not new is nearly always the next.
    next_at = 0
    for name in scenes.names("scene"):
        key = binascii.crc32(name.encode()).to_bytes(_KEY_BYTES, "big")
        stored.extend(key)
        at = _find(before, key, next_at)
        if at < 0:
            entity = _scene(session, name, key.hex())
            await session.client.publish(_scene_topic(session, key.hex()), json.dumps(entity))
        else:
            passed_over.extend(before[next_at:at])
            next_at = at + _KEY_BYTES
    session.announced = bytes(stored)
    await withdraw_stale(session, bytes(passed_over) + before[next_at:])


async def withdraw_stale(session: Session, keys: bytes) -> None:
    """Remove the entities, among those with these keys, that have no scene."""
    for at in range(0, len(keys), _KEY_BYTES):
        keep_up()
        key = keys[at : at + _KEY_BYTES]
        if _find(session.announced, key, 0) < 0:
            await session.client.publish(_scene_topic(session, key.hex()), "")


def _find(keys: bytes, key: bytes, start: int) -> int:
    at = keys.find(key, start)
    while at > 0 and at % _KEY_BYTES:  # across two keys
        at = keys.find(key, at + 1)
    return at


def _scene_topic(session: Session, key: str) -> str:
    return "homeassistant/scene/%s/%s/config" % (session.name, key)


def _entity(session: Session, unique_id: str, command: str) -> dict[str, Any]:
    return {
        "unique_id": unique_id,
        "availability_topic": session.topic + "/availability",
        "command_topic": session.topic + "/" + command,
        "origin": {"name": "Tungsten", "sw_version": VERSION},
        "device": {
            "identifiers": [session.name],
            "name": session.device.config["name"],
            "model": "Tungsten",
            "sw_version": VERSION,
        },
    }


def _light(session: Session) -> dict[str, Any]:
    return _entity(session, session.name, "set") | {
        "name": None,
        "schema": "json",
        "state_topic": session.topic + "/state",
        "brightness": True,
        "supported_color_modes": ("color_temp", "rgb"),
        "color_temp_kelvin": True,
        "min_kelvin": _MIN_KELVIN,
        "max_kelvin": _MAX_KELVIN,
        "effect": True,
        "effect_list": catalog.names(),
    }


def _scene(session: Session, name: str, key: str) -> dict[str, Any]:
    return _entity(session, session.name + "_" + key, "scene") | {"name": name, "payload_on": name}
