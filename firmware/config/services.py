"""Checks the config's network and clock settings."""

from firmware.text.checks import Invalid, fields, flag, invalid, real, sequence, text, whole, without_nulls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NTP_PORT = 123
_MQTT_PORT = 1883
_DDP_PORT = 4048
_SACN_PORT = 5568
_MAX_PORT = 65535
_MAX_UNIVERSE = 63999
_MAX_HOSTS = 8
_MAX_CHANNEL = 100_000_000
_SHORTEST_WPA_PASSWORD = 8
_LONGEST_DNS_LABEL = 63
_HOST_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789-_."


def read(given: dict[str, Any]) -> dict[str, Any]:
    """The sections that are given. A protocol that is off is left out."""
    config: dict[str, Any] = {}
    if "wifi" in given:
        config["wifi"] = _wifi(given["wifi"])
    if "timezone" in given:
        config["timezone"] = _timezone(given["timezone"])
    if "location" in given:
        config["location"] = _location(given["location"])
    if "ntp" in given:
        config["ntp"] = _ntp(given["ntp"])
    if _as_flag(given.get("mqtt", False)) is not False:
        config["mqtt"] = _mqtt(given["mqtt"])
    if flag(given.get("wled", False), "wled"):
        config["wled"] = True
    if "hosts" in given:
        listed = sequence(given["hosts"], "hosts", 0, _MAX_HOSTS)
        config["hosts"] = [_host(host, "hosts[%d]" % at) for at, host in enumerate(listed)]
    if _is_on(given, "ddp"):
        config["ddp"] = _ddp(given["ddp"])
    if _is_on(given, "sacn"):
        config["sacn"] = _sacn(given["sacn"])
    if "ddp" in config and "sacn" in config and config["ddp"]["port"] == config["sacn"]["port"]:
        raise invalid("sacn.port", "is ddp.port too; give each its own")
    return config


def _wifi(value: Any) -> dict[str, str]:
    wifi = fields(value, "wifi", ("ssid", "password"), ("ssid",))
    password = text(wifi.get("password") or "", "wifi.password", 64, 0)
    if 0 < len(password) < _SHORTEST_WPA_PASSWORD:
        cause = "must have at least %d characters, or none for an open network"
        raise invalid("wifi.password", cause % _SHORTEST_WPA_PASSWORD)
    return {"ssid": text(wifi["ssid"], "wifi.ssid", 32), "password": password}


def _timezone(value: Any) -> str:
    from firmware.text.timezone import Timezone

    rule = text(value, "timezone", 64).strip()
    try:
        Timezone(rule)
    except Invalid:
        from firmware.config import zone_names

        return zone_names.rule_for(rule)
    return rule


def _location(value: Any) -> dict[str, float]:
    place = fields(value, "location", ("latitude", "longitude"), ("latitude", "longitude"))
    return {
        "latitude": real(place["latitude"], "location.latitude", -90, 90),
        "longitude": real(place["longitude"], "location.longitude", -180, 180),
    }


def _port(section: dict[str, Any], field: str, default: int) -> int:
    return whole(section.get("port", default), field + ".port", 1, _MAX_PORT)


def _host(value: Any, field: str) -> str:
    host = text(value, field, 100).strip().lower()
    labels_fit = all(0 < len(label) <= _LONGEST_DNS_LABEL for label in host.split("."))
    if host.strip(_HOST_LETTERS) or not labels_fit:
        raise invalid(field, "must be a host name or an IPv4 address, with no scheme or port")
    return host


def _server(value: Any, field: str, port: int, more_keys: tuple[str, ...] = ()) -> dict[str, Any]:
    """A section with a `host` and a `port`."""
    section = without_nulls(fields(value, field, ("host", "port") + more_keys, ("host",)))
    section["host"] = _host(section["host"], field + ".host")
    section["port"] = _port(section, field, port)
    return section


def _ntp(value: Any) -> dict[str, Any] | bool:
    if (is_on := _as_flag(value)) is not None:
        return is_on and {"host": "pool.ntp.org", "port": _NTP_PORT}
    return _server(value if isinstance(value, dict) else {"host": value}, "ntp", _NTP_PORT)


def _mqtt(value: Any) -> dict[str, Any]:
    mqtt = _server(value, "mqtt", _MQTT_PORT, ("user", "password", "topic"))
    for key in ("user", "password"):
        mqtt[key] = text(mqtt.get(key) or "", "mqtt." + key, 128, 0)
    if mqtt.get("topic") is not None:
        topic = mqtt["topic"] = text(mqtt["topic"], "mqtt.topic", 64).strip("/ ")
        if not topic or topic.startswith("$") or any(mark in topic for mark in "+#\x7f"):
            raise invalid("mqtt.topic", "must be a topic such as lights/desk, with no +, # or leading $")
    return mqtt


def _as_flag(value: Any) -> bool | None:
    """None for a section that is given by its settings, or by its host."""
    try:
        return flag(value, "")
    except Invalid:
        return None


def _is_on(given: dict[str, Any], name: str) -> bool:
    """A stream is turned on by its settings, or by `true` for its defaults."""
    value = given.get(name, False)
    return isinstance(value, dict) or flag(value, name)


def _stream(value: Any, field: str, own_key: str) -> dict[str, Any]:
    return without_nulls(fields(value, field, ("port", "rgbw", own_key))) if isinstance(value, dict) else {}


def _ddp(value: Any) -> dict[str, Any]:
    ddp = _stream(value, "ddp", "first_channel")
    tidy = {"port": _port(ddp, "ddp", _DDP_PORT), "rgbw": flag(ddp.get("rgbw", False), "ddp.rgbw")}
    if "first_channel" in ddp:
        tidy["first_channel"] = whole(ddp["first_channel"], "ddp.first_channel", 1, _MAX_CHANNEL)
    return tidy


def _sacn(value: Any) -> dict[str, Any]:
    sacn = _stream(value, "sacn", "universe")
    return {
        "port": _port(sacn, "sacn", _SACN_PORT),
        "rgbw": flag(sacn.get("rgbw", False), "sacn.rgbw"),
        "universe": whole(sacn.get("universe", 1), "sacn.universe", 1, _MAX_UNIVERSE),
    }
