"""The effects that are installed. One is in memory only while a picture uses it."""

import sys

from firmware.chip import unloading
from firmware.chip.wire import keep_up
from firmware.store import files
from firmware.text import report
from firmware.text.checks import MAX_QUOTED, invalid, one_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any, Protocol

    from firmware.draw.canvas import Canvas

    class Effect(Protocol):
        """An effect's module. It may leave out all but `draw`."""

        __file__: str | None
        COLOR: Any
        PALETTE: Any
        CYCLIC: bool
        PARAMS: dict[str, dict[str, Any]]

        def setup(self, canvas: Canvas) -> None: ...
        def draw(self, canvas: Canvas) -> None: ...


DEFAULT_COLOR = "2700K"

loaded: dict[str, Effect] = {}


def names() -> list[str]:
    """This lists the flash, so it also finds the files that have come since it was last asked."""
    found = set()
    for file in files.listing(files.CODE + "effects"):
        keep_up()
        name, _, suffix = file.partition(".")
        if suffix in ("py", "mpy") and name and not name.startswith("_"):
            found.add(name)
    return sorted(found)


def find(name: Any, field: str) -> str:
    """The effect's own spelling of `name`."""
    if isinstance(name, str):
        name = name[:MAX_QUOTED].strip().lower().replace(" ", "_").replace("-", "_")
        # Looking for the one file is much quicker than listing them all.
        is_plain = name[:1].isalpha() and name.replace("_", "").isalpha()
        if name in loaded or is_plain and files.is_shipped("effects/%s.mpy" % name):
            return str(name)
    return one_of(name, field, "an effect", names())


def module(name: str) -> Effect:
    if name not in loaded:
        loaded[name] = _load(name)
    return loaded[name]


def _load(name: str) -> Effect:
    full_name = "effects." + name
    keep_up()
    try:
        __import__(full_name)
        effect: Effect = sys.modules[full_name]
    except MemoryError:
        raise
    except Exception as error:
        raise invalid("effect", "%s does not load: %s" % (name, report.describe(error, name)))
    finally:
        # From here on only `loaded` and the pictures hold it, so it goes when they let go.
        unloading.forget(full_name)
    keep_up()
    if not hasattr(effect, "draw"):
        raise invalid("effect", "%s has no draw(canvas) function" % name)
    return effect


def keep_only(wanted: Collection[str]) -> None:
    for name in list(loaded):
        if name not in wanted:
            del loaded[name]


def color_of(effect: Effect) -> Any:
    """The colour that it has until a look gives it another."""
    return getattr(effect, "COLOR", DEFAULT_COLOR)


def params_of(effect: Effect) -> dict[str, dict[str, Any]]:
    """What it declares of each of its parameters."""
    return getattr(effect, "PARAMS", {})
