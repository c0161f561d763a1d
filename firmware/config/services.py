"""Checks the config's network and clock settings."""

from firmware.store import files
from firmware.text.checks import fields, flag, invalid, real, text, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def read(given: dict[str, Any]) -> dict[str, Any]:
    config: dict[str, Any] = {}
    if "wifi" in given:
        wifi = fields(given["wifi"], "wifi", ("ssid", "password"), ("ssid",))
        password = text(wifi.get("password") or "", "wifi.password", 64, 0)
        if 0 < len(password) < 8:
            raise invalid("wifi.password", "must have at least 8 characters, or none for an open network")
        config["wifi"] = {"ssid": text(wifi["ssid"], "wifi.ssid", 32), "password": password}
    if "timezone" in given:
        config["timezone"] = text(given["timezone"], "timezone", 64).strip()
        files.borrow("firmware.text.timezone").Timezone(config["timezone"])
    if "location" in given:
        place = fields(given["location"], "location", ("latitude", "longitude"), ("latitude", "longitude"))
        config["location"] = {
            "latitude": real(place["latitude"], "location.latitude", -90, 90),
            "longitude": real(place["longitude"], "location.longitude", -180, 180),
        }
    if "ntp" in given:
        ntp = given["ntp"]
        config["ntp"] = ntp is not False and server(
            ntp if isinstance(ntp, dict) else {"host": ntp}, "ntp", 123
        )
    if any(name in given for name in ("mqtt", "wled", "ddp", "sacn")):
        config.update(_protocols(given))
    return config


def server(value: Any, field: str, port: int, more_keys: tuple[str, ...] = ()) -> dict[str, Any]:
    """A section with a `host` and a `port`."""
    section = fields(value, field, ("host", "port") + more_keys, ("host",))
    host = text(section["host"], field + ".host", 100).strip().lower()
    labels = host.split(".")
    if host.strip("abcdefghijklmnopqrstuvwxyz0123456789-_.") or not all(
        0 < len(part) < 64 for part in labels
    ):
        raise invalid(field + ".host", "must be a host name or an IPv4 address, with no scheme or port")
    section["host"] = host
    section["port"] = whole(section.get("port", port), field + ".port", 1, 65535)
    return section


def _protocols(given: dict[str, Any]) -> dict[str, Any]:
    """The sections that are on."""
    config: dict[str, Any] = {}
    if given.get("mqtt", False) is not False:
        mqtt = config["mqtt"] = server(given["mqtt"], "mqtt", 1883, ("user", "password", "topic"))
        for key in ("user", "password"):
            mqtt[key] = text(mqtt.get(key) or "", "mqtt." + key, 128, 0)
        if mqtt.get("topic") is not None:
            topic = mqtt["topic"] = text(mqtt["topic"], "mqtt.topic", 64).strip("/ ")
            if topic[:1] in "$" or any(mark in topic for mark in "+#\x7f"):
                raise invalid("mqtt.topic", "must be a topic such as lights/desk, with no +, # or leading $")
    if flag(given.get("wled", False), "wled"):
        config["wled"] = True
    for name, port, keys in (("ddp", 4048, ("port", "rgbw")), ("sacn", 5568, ("port", "rgbw", "universe"))):
        value = given.get(name, False)
        if isinstance(value, dict) or flag(value, name):
            section = fields(value, name, keys) if isinstance(value, dict) else {}
            config[name] = {
                "port": whole(section.get("port", port), name + ".port", 1, 65535),
                "rgbw": flag(section.get("rgbw", False), name + ".rgbw"),
            }
            if name == "sacn":
                config[name]["universe"] = whole(section.get("universe", 1), "sacn.universe", 1, 63999)
    if "ddp" in config and "sacn" in config and config["ddp"]["port"] == config["sacn"]["port"]:
        raise invalid("sacn.port", "is ddp.port too; give each its own")
    return config
