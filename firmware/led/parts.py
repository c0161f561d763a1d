"""Finds a part by name. Each is a file in `datasheets/`, read only when a config names it."""

from firmware.store import files
from firmware.text.checks import invalid, one_of, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Strips say warm and cold white where the reels say WS and BW.
_SOLD_AS = {"WW": "WS", "CW": "BW"}


def families() -> list[str]:
    return [file.rpartition(".")[0] for file in files.listing(files.CODE + "firmware/led/datasheets")]


def _sheet(family: str) -> dict[str, Any]:
    sheet: dict[str, Any] = files.table("led/datasheets/%s.json" % family)
    return sheet


def names() -> list[str]:
    """Every built-in part, once for each of its whites."""
    found: list[str] = []
    for family in families():
        found.extend([family + "-" + white for white in sorted(_sheet(family).get("whites", ()))] or [family])
    return found


def find(name: Any, field: str, bin_name: Any = None, own: dict[str, Any] | None = None) -> dict[str, Any]:
    """The facts for a name as on the reel, in any case. A bin settles the white if the name does not."""
    own = own or {}
    typed = _bare(name) if isinstance(name, str) else ""
    for key in own:
        if _bare(key) == typed:
            return dict(own[key], name=key)
    for family in families():
        if typed.startswith(family):
            part = _sheet(family)
            part["name"] = family
            rest = typed[len(family) :]
            whites = part.pop("whites", None)
            if whites:
                white, rest = _SOLD_AS.get(rest[:2], rest[:2]), rest[2:]
                if white in ("", "XX"):
                    white = _white_of(family, whites, bin_name, field)
                if white not in whites:
                    break
                part.update({"name": family + "-" + white, "white": white, "kelvin": whites[white]["kelvin"]})
                part["mcd"]["w"] = whites[white]["mcd"]
            if rest in ("", _bare(part.get("reel", ""))):
                return part
    raise unknown(field, name, "a known part", names() + list(own))


def _bare(name: str) -> str:
    return "".join(name.upper().replace("-", " ").replace("_", " ").split())


def _white_of(family: str, whites: dict[str, Any], bin_name: Any, field: str) -> str:
    if bin_name is None:
        choices = ", ".join(family + "-" + white for white in sorted(whites))
        raise invalid(field, "say which white %s has (%s)" % (family, choices))
    bins = files.table("color/data/bins.json")
    white_by_bin: dict[str, str] = {name: white for white in whites for name in bins[white]}
    return white_by_bin[one_of(bin_name, field.replace("part", "bin"), "a bin of " + family, white_by_bin)]
