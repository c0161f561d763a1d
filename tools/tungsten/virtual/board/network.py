"""The chip's `network`, and a router that can be switched off.

The router takes any name and password, unless the `wifi` setting gives its own. These settings are faults:

- `lease_lost`: the radio stays joined but has no address, until it disconnects.
- `still_joining`: the board starts as after a soft reset in the middle of a join.
- `radio_used`: it starts as after a soft reset from a REPL at which the station was turned on.
- `checks_first`: a refused `config()` stores nothing, as a later ESP-IDF's might.
- `weak_radio`: it joins only at 8.5 dBm or less, like many small C3 boards.
"""

from __future__ import annotations

from . import hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STA_IF, AP_IF = 0, 1
STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 1000, 1001, 1010
AUTH_WPA2_PSK = 3
# Where the virtual router answers name lookups: see `socket`.
NAME_SERVER = "127.0.0.53"

_SHORTEST_KEY = 8
_JOIN_US = 200_000
_FULL_DBM, _WEAK_RADIO_DBM = 20, 8.5
_radios: dict[int, dict[str, Any]] = {STA_IF: {"active": False}, AP_IF: {"active": False}}


def hostname(name: str | None = None) -> str:
    if name is not None:
        if len(name) > 32:
            raise ValueError("hostname is too long")
        hardware.settings["hostname"] = name
    return str(hardware.settings.get("hostname", "mpy-esp32"))


def carries_traffic() -> bool:
    return bool(hardware.settings["router"]) and not hardware.settings.get("lease_lost")


class WLAN:
    PM_NONE = 0

    def __init__(self, interface: int = STA_IF) -> None:
        self.interface = interface
        self.radio = _radios[interface]
        if hardware.settings.pop("radio_used", False):
            _radios[STA_IF].update({"active": True, "has_run": True})
        if hardware.settings.pop("still_joining", False):
            _radios[STA_IF].update({"active": True, "has_run": True, "welcome": False, "joins_at": 0})
            _radios[AP_IF].update({"security": AUTH_WPA2_PSK, "key": "from the last run"})

    def active(self, on: bool | None = None) -> bool:
        if on is not None:
            self.radio["active"] = on
            if on:
                self.radio["has_run"] = True
            self._announce()
        return bool(self.radio["active"])

    def config(self, name: str | None = None, **settings: Any) -> Any:
        # ESP-IDF's mode is "access point" until the station is first turned on.
        in_mode = self.radio["active"] or self.interface == AP_IF and "has_run" not in _radios[STA_IF]
        if settings and not in_mode:
            raise OSError("Wifi Invalid Mode")
        if settings and self.status() == STAT_CONNECTING:
            raise OSError("Wifi Internal State Error")
        if settings.get("security") and len(settings.get("key", self.radio.get("key", ""))) < _SHORTEST_KEY:
            if not hardware.settings.get("checks_first"):
                self.radio["security"] = settings["security"]
            raise OSError("Wifi Invalid Password")
        for announced in ("txpower", "pm"):
            if announced in settings:
                hardware.announce(announced, settings[announced])
        if settings:
            self.radio.update(settings)
            self._announce()
        return self.radio.get(name) if name else None

    def _announce(self) -> None:
        if self.interface == AP_IF:
            radio = self.radio
            # A key alone does not turn security on.
            wpa2 = radio.get("security") == AUTH_WPA2_PSK
            has_room = radio.get("max_clients") != 0
            if radio["active"] and (not wpa2 or has_room and "key" not in radio):
                hardware.announce("was_open", True)
            hardware.announce(
                "access_point", radio["active"] and has_room and {"ssid": radio.get("ssid"), "wpa2": wpa2}
            )

    def connect(self, ssid: str, key: str | None = None) -> None:
        if not self.radio["active"]:
            raise OSError("Wifi Not Started")
        if self.status() == STAT_CONNECTING:
            raise OSError("Wifi Internal State Error")
        wanted = hardware.settings.get("wifi")
        too_loud = (
            hardware.settings.get("weak_radio") and self.radio.get("txpower", _FULL_DBM) > _WEAK_RADIO_DBM
        )
        self.radio["welcome"] = not too_loud and (wanted is None or wanted == [ssid, key or ""])
        self.radio["joins_at"] = hardware.now_us() + _JOIN_US
        hardware.announce("joining", hostname())

    def disconnect(self) -> None:
        self.radio.pop("joins_at", None)
        hardware.settings.pop("lease_lost", None)

    def status(self, what: str | None = None) -> int:
        if what == "rssi":
            return -55
        if what == "stations":
            return []  # type: ignore[return-value]
        if "joins_at" not in self.radio:
            return STAT_IDLE
        # A failed handshake looks the same as a slow one, for ever.
        joined = (
            self.radio["welcome"]
            and hardware.settings["router"]
            and hardware.now_us() >= self.radio["joins_at"]
        )
        return STAT_GOT_IP if joined else STAT_CONNECTING

    def isconnected(self) -> bool:
        return self.status() == STAT_GOT_IP

    def ifconfig(self) -> tuple[str, str, str, str]:
        address = "127.0.0.1" if self.isconnected() and carries_traffic() else "0.0.0.0"
        if self.interface == AP_IF:
            # Set this to 127.0.0.1 to put the host on the set-up network.
            address = hardware.settings.get("access_point", "192.168.4.1")
        return address, "255.0.0.0", address, NAME_SERVER
