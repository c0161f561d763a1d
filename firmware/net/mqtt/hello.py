"""Opens an MQTT session. Needed only until the broker accepts it."""

from micropython import const

from firmware.chip.waiting import Ready
from firmware.net.mqtt.client import prefixed
from firmware.store import files
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.net.mqtt.service import Session

_CONNECT = const(0x10)
_CONNACK = const(0x20)
_SUBSCRIBE = const(0x82)
_CLEAN_WITH_RETAINED_WILL = const(0x26)
_USER = const(0x80)
_PASSWORD = const(0x40)
_KEEP_ALIVE_SECONDS = const(30)


async def connect(session: Session) -> None:
    """Raises OSError or EOFError if that fails, with the cause in `session.error` if the broker gave one."""
    config = session.device.config["mqtt"]
    client = session.client
    address = await files.borrow("firmware.net.udp").resolve(config["host"])
    try:
        client.socket.connect((address, config["port"]))
    except OSError as error:
        if error.args[0] not in (115, 119):  # in progress
            raise
    await Ready(client.socket, True)

    flags = _CLEAN_WITH_RETAINED_WILL
    body = prefixed(session.name) + prefixed(session.topic + "/availability") + prefixed("offline")
    for flag, key in ((_USER, "user"), (_PASSWORD, "password")):
        if config["user"] and config[key]:
            flags |= flag
            body += prefixed(config[key])
    await client.send(_CONNECT, b"\0\4MQTT\4" + bytes([flags, 0, _KEEP_ALIVE_SECONDS]) + body)
    await client.flush()
    kind, _, answer = await client.receive()
    if kind != _CONNACK or answer != b"\0\0":
        wrong_login = answer in (b"\0\4", b"\0\5")
        session.error = "the broker refused " + ("the user or password" if wrong_login else "the connection")
        raise EOFError

    topics = [session.topic + "/" + key for key in "set scene playlist".split()] + ["homeassistant/status"]
    await client.send(_SUBSCRIBE, b"\0\1" + b"".join(prefixed(topic) + b"\0" for topic in topics))
    session.accepted = True
    session.changed.set()
    report.note("mqtt topic " + session.topic)
    if (report.last_error or "").startswith("mqtt: "):
        report.last_error = None
