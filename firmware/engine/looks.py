"""A look is an effect with its colours and parameters, plus any layers and zones. This checks and merges them."""

from firmware.color import notation
from firmware.engine import catalog
from firmware.store import files
from firmware.text.checks import fields, flag, invalid, join, one_of, sequence, unknown, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Look = dict[str, Any]

MAX_LAYERS = 3
BLENDS = ("add", "lighten", "alpha")

_COMMON = "effect color palette speed "
_SCENE = _COMMON + "layers zones"
_ZONE = _COMMON + "layers brightness"
_LAYER = _COMMON + "blend opacity"


def merge(look: Look, changes: dict[str, Any], zone_names: Any, field: str = "", keys: str = _SCENE) -> Look:
    """A new look: `look` with `changes`, in which null puts a key back to its default."""
    name = look.get("effect", "solid")
    if "effect" in changes:
        name = catalog.find(changes["effect"] or "solid", join(field, "effect"))
    known = keys.split()
    # Parameters belong to their effect, and leave with it.
    result = {key: value for key, value in look.items() if key in known or name == look.get("effect")}
    params = getattr(catalog.module(name), "PARAMS", {})
    for key, value in changes.items():
        place = join(field, key[:40])
        if key not in known and key not in params:
            others = [] if field else "brightness transition_ms on".split()
            raise unknown(place, key, "a setting of " + name, known + list(params) + others)
        if value is None:
            result.pop(key, None)
        elif key == "zones":
            result[key] = _zones(look.get(key, {}), value, zone_names)
        elif key != "effect":
            result[key] = (
                _setting(key, value, place) if key in known else _parameter(params[key], value, place)
            )
    result["effect"] = name
    return result


def _setting(key: str, value: Any, field: str) -> Any:
    if key == "color":
        return notation.read(value, field)
    if key == "palette":
        return files.borrow("firmware.color.palettes").read(value, field)
    if key == "blend":
        return one_of(value, field, "a blend", BLENDS)
    if key == "layers":
        layers = []
        for at, layer in enumerate(sequence(value, field, 0, MAX_LAYERS)):
            place = "%s[%d]" % (field, at)
            layers.append(merge({}, fields(layer, place), (), place, _LAYER))
        return layers
    return whole(value, field, 0, 1000 if key == "speed" else 255)


def _parameter(declared: dict[str, Any], value: Any, field: str) -> Any:
    kind = declared["type"]
    if kind == "number":
        return whole(value, field, declared["min"], declared["max"])
    if kind == "color":
        return notation.read(value, field)
    if kind == "choice":
        return one_of(value, field, "an option", declared["options"])
    return flag(value, field)


def _zones(zones: dict[str, Look], changes: Any, zone_names: Any) -> dict[str, Look]:
    if not isinstance(changes, dict):
        raise invalid("zones", "must be an object, with a look for each zone's name")
    result = dict(zones)
    for typed, change in changes.items():
        name = one_of(typed, "zones", "a zone in the config", zone_names)
        if change is None:
            result.pop(name, None)
        else:
            result[name] = merge(
                result.get(name, {}), fields(change, "zones." + name), (), "zones." + name, _ZONE
            )
    return result
