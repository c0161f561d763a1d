"""The effects on flash. One is in memory only while a scene uses it."""

from firmware.store import files
from firmware.text import report
from firmware.text.checks import invalid, one_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

loaded: dict[str, Any] = {}


def names() -> list[str]:
    found = [file.split(".") for file in files.listing(files.CODE + "effects")]
    return sorted({parts[0] for parts in found if parts[-1] in ("py", "mpy") and parts[0][:1] not in "_."})


def find(name: Any, field: str) -> str:
    """The effect's own spelling of `name`."""
    if isinstance(name, str):
        name = name[:40].strip().lower().replace(" ", "_").replace("-", "_")
        # Listing the folder takes ten times as many reads of the flash.
        if (
            name in loaded
            or name.replace("_", "").isalpha()
            and files.exists("%seffects/%s.mpy" % (files.CODE, name))
        ):
            if name[0] != "_":
                return str(name)
    return one_of(name, field, "an effect", names())


def module(name: str) -> Any:
    if name not in loaded:
        try:
            effect = files.borrow("effects." + name)
        except MemoryError:
            raise
        except Exception as error:
            raise invalid("effect", "%s does not load: %s" % (name, report.describe(error, name)))
        if not hasattr(effect, "draw"):
            raise invalid("effect", "%s has no draw(canvas) function" % name)
        loaded[name] = effect
    return loaded[name]


def keep_only(wanted: Any) -> None:
    for name in list(loaded):
        if name not in wanted:
            del loaded[name]
