"""Lets go of imported modules, so that their memory returns once nothing else refers to them.

From flash a module takes a few hundred bytes, and only those that are seldom used are let go. From RAM
without PSRAM the firmware does not fit whole, so there most of it is loaded only while it is in use.
No module on these lists keeps any state.
"""

import builtins
import gc
import sys

from micropython import const

from firmware.chip import code, heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# These are imported only inside functions, or by each other.
STARTUP = (
    "bring_up",
    "startup",
    "chip.growth",
    "config.stored",
    "engine.assemble",
    "chip.pinned",
    "store.secrets",
)
VALIDATOR = (
    "config.blueprint",
    "config.validate",
    "config.outputs",
    "config.own_parts",
    "config.services",
    "config.fitting",
    "config.plan",
    "config.memory",
    "config.hostname",
    "config.tidy",
    "config.zone_names",
    "led.chips",
    "led.parts",
    "led.timing",
    "color.dies",
)
OCCASIONAL = (
    "control.echo",
    "control.missed",
    "control.playlist",
    "control.schedule",
    "control.sun",
    "control.upcoming",
    "net.api.backup",
    "net.api.backup_splitter",
    "net.api.config_file",
    "net.api.page",
    "net.api.renaming",
    "net.api.restoring",
    "net.joining",
    "net.mqtt.discovery",
    "net.radio",
    "text.accent_table",
    "text.accents",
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
    "color.palette_table",
    "color.palettes",
    "color.quick_mixer",
    "control.change",
    "control.commands",
    "engine.looks",
    "net.api.access",
    "net.api.dispatch",
    "net.api.library",
    "net.api.light",
    "net.api.routes",
    "net.api.settings",
    "net.api.status",
    "net.http.head",
    "net.http.visit",
    "net.sntp",
    "net.udp",
    "store.names",
    "store.scenes",
    "store.storage",
    "text.jsontext",
    "text.naming",
)

# The build lists here the names that are in `ON_DEMAND` and in the effects.
LATER_NAMES = "names"

# With less free than this, what is not in use makes way before another module is loaded.
_ROOM_TO_SPARE = const(22_000)
# Of the room that is kept for answering requests, their code may take this much.
_ROOM_FOR_CODE = const(6000)

_usual_import = builtins.__import__


def forget(name: str) -> None:
    """The next import of this module loads it afresh."""
    if sys.modules.pop(name, None):
        package, _, child = name.rpartition(".")
        if package in sys.modules:
            sys.modules[package].__dict__.pop(child, None)


def forget_all(names: tuple[str, ...]) -> None:
    for name in names:
        forget("firmware." + name)


def forget_startup() -> None:
    """As start-up's last step. asyncio's queue can keep a finished task, and that its module, which is emptied."""
    sys.modules["firmware.startup"].__dict__.clear()
    forget_all(STARTUP)


def load_on_demand() -> None:
    """For a cramped board, before the rest of the firmware is imported."""
    if "_codefs" in sys.modules:  # or else the modules are loose files, or frozen
        builtins.__import__ = _import  # type: ignore[assignment]


def make_later_names() -> None:
    """MicroPython keeps every name for good, so those of the code that comes and goes are made at start-up.

    Made as they came, they would lie all through the heap, and leave no room in one piece.
    """
    if "_codefs" in sys.modules:
        with open(code.FOLDER + LATER_NAMES, "rb") as file:
            for name in file.read().decode().split("\0"):
                hasattr(None, name)


def _forget_unused() -> None:
    """A call that is under way keeps its module."""
    forget_all(OCCASIONAL)
    for module in sys.modules.values():
        if isinstance(module, _StandIn):
            module._module = None


heap.let_go = _forget_unused


class _StandIn:
    """Takes the place of a module, or of something in one, without keeping that module loaded."""

    def __init__(self, name: str, owner: "_StandIn | None" = None) -> None:
        self._name = name
        self._owner = owner
        self._module: Any = None

    def _real(self) -> Any:
        if self._owner:
            return getattr(self._owner._real(), self._name)
        if self._module is None:
            self._module = _load(self._name)
        return self._module

    def __getattr__(self, name: str) -> Any:
        part = _StandIn(name, self)
        if name.isupper() and isinstance(constant := part._real(), (int, str, bytes, tuple)):
            return constant
        return part

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._real()(*arguments, **keywords)


def _import(name: str, scope: Any = None, local: Any = None, wanted: Any = None, level: int = 0) -> Any:
    top, _, rest = name.partition(".")
    if not (rest and top in ("firmware", "effects")):
        return _usual_import(name, scope, local, wanted, level)
    package, _, child = name.rpartition(".")
    parent = _import(package, wanted=True)
    if name not in sys.modules:
        module: Any = _StandIn(name) if rest in ON_DEMAND else _load(name)
        sys.modules[name] = parent.__dict__[child] = module
    return sys.modules[name if wanted else top]


def _load(name: str) -> Any:
    """Raises MemoryError if there is no room for it."""
    code_fs: Any = sys.modules["_codefs"]
    # All go by one alias, since MicroPython would keep each file's path for good: 6 KB in all.
    size = code_fs.alias("/%s.mpy" % name.replace(".", "/"))
    if gc.mem_alloc() > heap.safe_size - _ROOM_TO_SPARE > 0:
        _forget_unused()
        gc.collect()
    heap.keep_room(_ROOM_FOR_CODE - 2 * size)  # loaded, a module takes twice its file
    if not size:  # a package, or one of the project's own effects
        return _usual_import(name, None, None, ("*",))
    sys.modules.pop("_", None)  # the module that is importing this one
    try:
        return _usual_import("_")
    finally:
        sys.modules.pop("_", None)
