"""Lets go of imported modules, so that their memory returns once nothing else refers to them.

From flash a module takes a few hundred bytes, and only those that are used once are let go. From RAM
without PSRAM the firmware does not fit whole, so there most of it is loaded only while it is in use.
No module on these lists keeps any state.
"""

import gc
import sys

from micropython import const

from firmware.chip import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# These are imported only inside functions, or by each other.
STARTUP = ("startup", "config.stored", "engine.assemble", "chip.pinned", "store.secrets")
VALIDATOR = (
    "config.blueprint",
    "config.validate",
    "config.outputs",
    "config.own_parts",
    "config.services",
    "config.fitting",
    "config.plan",
    "config.memory",
    "led.chips",
    "led.parts",
    "led.timing",
    "color.dies",
)
OCCASIONAL = (
    "control.playlist",
    "control.schedule",
    "control.sun",
    "control.upcoming",
    "net.api.backup",
    "net.api.backup_splitter",
    "net.api.config_file",
    "net.api.page",
    "net.mqtt.discovery",
    "text.jsonreader",
    "text.suggest",
    "text.surrogates",
    "text.timezone",
    "text.utf16",
)
# These are imported as any module is, so a stand-in takes their place. No frame uses them, and
# their callers only call their functions and classes, and read their constants.
ON_DEMAND = (
    "color.css_colors",
    "color.gamut",
    "color.named_palettes",
    "color.notation",
    "color.palettes",
    "control.change",
    "engine.looks",
    "net.api.access",
    "net.api.library",
    "net.api.light",
    "net.api.settings",
    "net.api.status",
    "store.names",
    "store.scenes",
    "store.storage",
    "text.jsontext",
)

# With less free than this, what is not in use makes way before another module is loaded.
_ROOM_TO_LOAD = const(16_000)

_stand_ins: list["_StandIn"] = []


def forget(name: str) -> None:
    """The next import of this module loads it afresh."""
    if sys.modules.pop(name, None):
        package, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(package), child):
            delattr(sys.modules[package], child)


def forget_all(names: tuple[str, ...]) -> None:
    for name in names:
        forget("firmware." + name)


class _StandIn:
    """Takes a module's place. What it hands out does not keep the module loaded."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._module: Any = None

    def _loaded(self) -> Any:
        if self._module is None:
            if gc.mem_alloc() > heap.safe_size - _ROOM_TO_LOAD:
                forget_unused()
                gc.collect()
            del sys.modules[self._name]
            try:
                __import__(self._name)
                self._module = sys.modules[self._name]
            finally:
                forget(self._name)
                self.install()
        return self._module

    def install(self) -> None:
        sys.modules[self._name] = self  # type: ignore[assignment]

    def let_go(self) -> None:
        self._module = None

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._loaded(), name)
        if not callable(value):
            return value
        return lambda *arguments, **keywords: getattr(self._loaded(), name)(*arguments, **keywords)


def load_on_demand() -> None:
    """For a board with too little RAM, before the rest of the firmware is imported."""
    for name in ON_DEMAND:
        _stand_ins.append(_StandIn("firmware." + name))
        _stand_ins[-1].install()


def forget_unused() -> None:
    """On such a board, let go of all that can be loaded again. A call that is under way keeps its module."""
    if _stand_ins:
        forget_all(OCCASIONAL)
        for stand_in in _stand_ins:
            stand_in.let_go()
