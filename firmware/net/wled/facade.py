"""The device as WLED's clients know it: with controls, and with numbers where we have names."""

import asyncio
import json

from firmware.color import palettes
from firmware.control import salvage
from firmware.engine import catalog
from firmware.net.wled.controls import Controls
from firmware.net.wled.presets import Presets
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.app import Device
    from firmware.control.change import State

# Clients store effects by number. So a new built-in one is listed here, and goes after all the others.
LATER_EFFECTS: tuple[str, ...] = ()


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
        # `lor`, and the task that holds streams to it.
        self.override = 0
        self.overriding: asyncio.Task[None] | None = None
        self._plan: tuple[str, State, asyncio.Task[None]] | None = None

    def effect_number(self, name: str) -> int:
        if self.effects.number(name) < 0:  # it was added while we ran
            self.effects = _effects()
        return self.effects.number(name)

    def plan(self, purpose: str, ms: int, action: Callable[[], object]) -> None:
        """Act in a while, unless the light has had another command by then. It replaces any other plan."""
        self.drop_plan()
        self._plan = purpose, self.device.director.lasting, asyncio.create_task(self._wait(ms, action))

    def planned(self) -> str:
        """The purpose of the plan, if one still stands."""
        return self._plan[0] if self._plan and self._plan[1] is self.device.director.lasting else ""

    def drop_plan(self) -> None:
        if self._plan:
            self._plan[2].cancel()
            self._plan = None

    async def _wait(self, ms: int, action: Callable[[], object]) -> None:
        await asyncio.sleep_ms(ms)
        stands = self.planned()
        self._plan = None  # a task cannot cancel itself
        if stands:
            try:
                action()
            except Invalid as error:
                salvage.left_undone(error)
            self.device.director.notify()


def _effects() -> Numbered:
    """Clients take effect 0 for a steady colour."""
    by_name = [name for name in catalog.names() if name != "solid" and name not in LATER_EFFECTS]
    return Numbered(["solid"] + by_name + list(LATER_EFFECTS))
