"""The device as WLED's clients know it: with controls, and with numbers where we have names."""

import json

from firmware.color import palettes
from firmware.engine import catalog
from firmware.net.wled.controls import Controls
from firmware.net.wled.presets import Presets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device


class Numbered:
    """Names, numbered from 0. They are kept joined, as a list of them would take four times the heap."""

    def __init__(self, names: list[str]) -> None:
        self.count = len(names)
        self._joined = "/" + "/".join(names) + "/"

    def name(self, number: int) -> str:
        return self._joined.encode().split(b"/", number + 2)[number + 1].decode()

    def as_json(self) -> str:
        return "[" + json.dumps(self._joined[1:-1]).replace("/", '", "') + "]"

    def number(self, name: str) -> int:
        """-1 if it is not among them."""
        at = self._joined.find("/" + name + "/")
        return self._joined[:at].count("/") if at >= 0 else -1


class Facade:
    """Clients poll, and listing the flash is slow, so the numbers are kept here."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self.controls = Controls()
        self.effects = _effects()
        self.palettes = Numbered(["default"] + list(palettes.names()))
        self.presets = Presets(device)

    def effect_number(self, name: str) -> int:
        if self.effects.number(name) < 0:  # it was added while we ran
            self.effects = _effects()
        return self.effects.number(name)


def _effects() -> Numbered:
    """Clients take effect 0 for a steady colour."""
    return Numbered(["solid"] + [name for name in catalog.names() if name != "solid"])
