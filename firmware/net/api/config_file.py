"""config.json as the API sees it: passwords go in, and never come out or go to another place."""

import json

from firmware.chip import heap, unloading
from firmware.store import files, storage
from firmware.text import jsontext
from firmware.text.checks import Invalid, fields, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device

_SECTIONS_WITH_PASSWORDS = ("wifi", "mqtt")


def without_passwords(device: Device) -> dict[str, Any]:
    # In a config that does not pass, a password could be under any key.
    if device.config.get("broken"):
        raise invalid("", device.config["error"], 409)
    config = _tidied(device) or _stored()
    for name in _SECTIONS_WITH_PASSWORDS:
        if isinstance(config.get(name), dict):
            config[name].pop("password", None)
    return config


def _tidied(device: Device) -> dict[str, Any] | None:
    """A config that was typed loosely has a tidy copy in its blueprint's file."""
    if not device.config.get("tidy"):
        return None
    config: dict[str, Any] | None = json.loads(files.read("blueprint.json") or b"{}").get("tidy")
    return config


def _check(device: Device, config: dict[str, Any], is_stored: bool) -> dict[str, Any] | None:
    """The config, tidied. Raises Invalid unless it suits this board. None if there is no room to check it now."""
    try:
        heap.keep_room(-device.board.validator_bytes)
        from firmware.config import blueprint

        return blueprint.check(config, device.board, is_stored)
    except MemoryError:
        return None
    finally:
        unloading.forget_all(unloading.VALIDATOR)


class NewConfig:
    """A config that was sent, with any password that it left out put back. Raises Invalid if it is unfit."""

    def __init__(self, device: Device, given: Any, from_backup: bool = False) -> None:
        self._device = device
        self._config = _with_plain_keys(given)
        # What was not taken as it was given, for the reply.
        self.note = ""
        try:
            stored = _stored()
        except Invalid:
            stored = {}
        self._keep_wifi(stored.get("wifi"), from_backup)
        self._keep_mqtt_password(stored.get("mqtt"))
        tidied = _check(device, self._config, from_backup)
        # False if the validator does not fit beside what is running. Start-up then checks it instead.
        self.checked = tidied is not None
        self._config = tidied or self._config

    def save(self) -> None:
        storage.save("config.json" if self.checked else "proposed.json", self._config)
        if self.checked:
            self._device.config.pop("tidy", None)

    def _keep_wifi(self, old: Any, from_backup: bool) -> None:
        new = self._config.get("wifi")
        if not (isinstance(old, dict) and old.get("ssid")) or not (new is None or _lacks_password(new)):
            return
        if new and new.get("ssid") == old["ssid"]:
            _copy_password(old, new)
        elif from_backup and "wifi" in self._device.config:
            self._config["wifi"] = old
            if new:
                self.note = "wifi: the board stays on %s, since a backup holds no password" % old["ssid"]
        elif new and new.get("ssid") and old.get("password") and not from_backup:
            raise invalid("wifi.password", 'is needed for another network; give "" if that one is open')

    def _keep_mqtt_password(self, old: Any) -> None:
        new = self._config.get("mqtt")
        if isinstance(old, dict) and _lacks_password(new) and _broker(self._config["mqtt"]) == _broker(old):
            _copy_password(old, self._config["mqtt"])


def _lacks_password(section: Any) -> bool:
    return isinstance(section, dict) and section.get("password") is None


def _copy_password(old: dict[str, Any], new: dict[str, Any]) -> None:
    if "password" in old:
        new["password"] = old["password"]


def _broker(mqtt: dict[str, Any]) -> list[str]:
    return [str(part).strip().lower() for part in (mqtt.get("host"), mqtt.get("port") or 1883)]


def _stored() -> dict[str, Any]:
    return _with_plain_keys(jsontext.parse(files.read("config.json") or b"{}", "config.json"))


def _with_plain_keys(value: Any) -> dict[str, Any]:
    """A config with the keys that lead to a password in lower case."""
    config = fields(value, "")
    for name in _SECTIONS_WITH_PASSWORDS:
        if isinstance(config.get(name), dict):
            config[name] = fields(config[name], name)
    return config
