"""Finds a part by name. Each is a file in `datasheets/`, read only when a config names it."""

from firmware.store import files
from firmware.text.checks import MAX_QUOTED, invalid, one_of, unknown
from firmware.text.naming import composed, spelling

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.text.checks import Invalid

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
    meant = spelling(name, own) if typed else ""
    for key in own:
        if key == meant or not meant and _bare(key) == typed:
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
    raise _unknown(field, name, typed, own)


def _unknown(field: str, name: Any, typed: str, own: dict[str, Any]) -> Invalid:
    """Names that look alike are other LEDs, so it offers only the same number, or its maker's with digits swapped."""
    maker, number = _family(name if typed else "")
    if not number:
        return unknown(field, name, "a known part", list(own) or names())
    kin, cousins = [], []
    for other in names() + list(own):
        other_maker, other_number = _family(other)
        if "RGB" in typed and ("RGBW" in other) != ("RGBW" in typed):
            continue
        if other_maker == maker and sorted(other_number) == sorted(number):
            kin.append(other)
        elif other_number == number:
            cousins.append(other)
    if kin or cousins:
        return unknown(field, name, "a known part", kin or cousins)
    cause = "%s is not a known part; `tungsten parts` lists them, and `parts` in the config defines another"
    return invalid(field, cause % name[:MAX_QUOTED])


def _family(name: str) -> tuple[str, str]:
    """The maker's letters, and the number that follows them."""
    rest = name.upper().lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ -_")
    return _bare(name[: len(name) - len(rest)]), rest[: len(rest) - len(rest.lstrip("0123456789"))]


def _bare(name: str) -> str:
    return "".join(composed(name).upper().replace("-", " ").replace("_", " ").split())


def _white_of(family: str, whites: dict[str, Any], bin_name: Any, field: str) -> str:
    if bin_name is None:
        choices = ", ".join(family + "-" + white for white in sorted(whites))
        raise invalid(field, "say which white %s has (%s)" % (family, choices))
    bins = files.table("color/data/bins.json")
    white_by_bin: dict[str, str] = {name: white for white in whites for name in bins[white]}
    return white_by_bin[one_of(bin_name, field.replace("part", "bin"), "a bin of " + family, white_by_bin)]
