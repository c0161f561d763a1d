"""Tells Home Assistant of the light, and of an entity for each scene. Needed only while it does."""

import binascii
import json

from micropython import const

from firmware import VERSION
from firmware.engine import catalog
from firmware.net.mqtt.client import prefixed
from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.net.mqtt.service import Session

_SUBSCRIBE = const(0x82)
_SCENE_TOPIC = "homeassistant/scene/%s/%s/config"

# Templates, because each short key of a dict would stay in RAM for good.
_ENTITY = (
    '{"unique_id":"%s","availability_topic":%s,"command_topic":%s,%s,'
    '"origin":{"name":"Tungsten","sw_version":"%s"},'
    '"device":{"identifiers":["%s"],"name":%s,"model":"Tungsten","sw_version":"%s"}}'
)
_LIGHT = (
    '"name":null,"schema":"json","state_topic":%s,"brightness":true,'
    '"supported_color_modes":["color_temp","rgb"],"color_temp_kelvin":true,'
    '"min_kelvin":1500,"max_kelvin":10000,"effect":true,"effect_list":%s'
)


def _entity(session: Session, suffix: str, command: str, own: str) -> str:
    return _ENTITY % (
        session.name + suffix,
        json.dumps(session.topic + "/availability"),
        json.dumps(session.topic + "/" + command),
        own,
        VERSION,
        session.name,
        json.dumps(session.device.config["name"]),
        VERSION,
    )


def _key(name: str) -> str:
    """Stands for a scene's name in a topic, where most characters may not."""
    return "%08x" % binascii.crc32(name.encode())


async def announce(session: Session) -> None:
    client = session.client
    light = _LIGHT % (json.dumps(session.topic + "/state"), json.dumps(catalog.names()))
    await client.publish("homeassistant/light/%s/config" % session.name, _entity(session, "", "set", light))
    await client.publish(session.topic + "/availability", "online")
    # Each time it is subscribed to, the broker replays the entities that it holds. So a scene's
    # entity is withdrawn even if the scene was deleted while the broker was away.
    await client.send(_SUBSCRIBE, b"\0\2" + prefixed(_SCENE_TOPIC % (session.name, "+")) + b"\0")
    for name in files.borrow("firmware.store.scenes").names("scene"):
        scene = '"name":%s,"payload_on":%s' % (json.dumps(name), json.dumps(name))
        entity = _entity(session, "_" + _key(name), "scene", scene)
        await client.publish(_SCENE_TOPIC % (session.name, _key(name)), entity)


async def withdraw(session: Session) -> None:
    """Remove the entities, among those heard of, that have no scene."""
    heard, session.heard = session.heard, []
    stored = [_key(name).encode() for name in files.borrow("firmware.store.scenes").names("scene")]
    for key in heard:
        if key not in stored and not key.strip(b"0123456789abcdef"):
            await session.client.publish(_SCENE_TOPIC % (session.name, key.decode()), "")
