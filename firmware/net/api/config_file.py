"""config.json as the API sees it: passwords go in, and never come out."""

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
    config = _stored()
    for name in _SECTIONS_WITH_PASSWORDS:
        if config.get(name):
            config[name].pop("password", None)
    return config


class NewConfig:
    """A config that was sent, with any password that it left out put back. Raises Invalid if it is unfit."""

    def __init__(self, device: Device, given: Any) -> None:
        self._config = _tidy(given)
        self._keep_passwords()
        # False if the validator does not fit beside what is running. Start-up then checks it instead.
        self.checked = device.check_config(self._config)

    def save(self) -> None:
        storage.save("config.json" if self.checked else "proposed.json", self._config)

    def _keep_passwords(self) -> None:
        try:
            stored = _stored()
        except Invalid:
            return
        for name in _SECTIONS_WITH_PASSWORDS:
            new, old = self._config.get(name), stored.get(name)
            if new and old and new.get("password") is None and "password" in old:
                new["password"] = old["password"]


def _stored() -> dict[str, Any]:
    return _tidy(jsontext.parse(files.read("config.json") or b"{}", "config.json"))


def _tidy(value: Any) -> dict[str, Any]:
    """A config with the keys that lead to a password in lower case."""
    config = fields(value, "")
    for name in _SECTIONS_WITH_PASSWORDS:
        if config.get(name) is not None:
            config[name] = fields(config[name], name)
    return config
