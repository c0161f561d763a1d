"""A look is an effect with its colours and parameters, plus any layers and zones. This checks and merges them."""

from firmware.chip.wire import keep_up
from firmware.color import notation, palettes
from firmware.engine import catalog
from firmware.text.checks import MAX_QUOTED, fields, flag, invalid, join, one_of, sequence, unknown, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    Look = dict[str, Any]

DEFAULT_EFFECT = "solid"
DEFAULT_SPEED = 100  # percent
MAX_SPEED = 1000
MAX_LEVEL = 255  # of a brightness or an opacity
MAX_LAYERS = 3
BLENDS = ("add", "lighten", "alpha")

# What a look may set besides its effect's parameters, by where it is.
_SCENE_KEYS = ("effect", "color", "palette", "speed", "layers", "zones")
_ZONE_KEYS = ("effect", "color", "palette", "speed", "layers", "brightness")
_LAYER_KEYS = ("effect", "color", "palette", "speed", "blend", "opacity")
# A command has these beside its look, so a mistyped key may have meant one.
_COMMAND_KEYS = ("brightness", "transition_ms", "on")


def merge(
    look: Look,
    changes: dict[str, Any],
    zone_names: Collection[str],
    field: str = "",
    keys: tuple[str, ...] = _SCENE_KEYS,
) -> Look:
    """A new look: `look` with `changes`, in which null puts a key back to its default."""
    keep_up()
    name = look.get("effect", DEFAULT_EFFECT)
    if "effect" in changes:
        name = catalog.find(changes["effect"] or DEFAULT_EFFECT, join(field, "effect"))
    # Parameters belong to their effect, and leave with it.
    result = {key: value for key, value in look.items() if key in keys or name == look.get("effect")}
    params = catalog.params_of(catalog.module(name))
    for key, value in changes.items():
        place = join(field, key[:MAX_QUOTED])
        if key not in keys and key not in params:
            options = keys + tuple(params) + (() if field else _COMMAND_KEYS)
            raise unknown(place, key, "a setting of " + name, options)
        if value is None:
            result.pop(key, None)
        elif key == "zones":
            result[key] = _zones(look.get(key, {}), value, zone_names)
        elif key not in keys:
            result[key] = _parameter(params[key], value, place)
        elif key != "effect":
            result[key] = _setting(key, value, place)
    result["effect"] = name
    return result


def _setting(key: str, value: Any, field: str) -> Any:
    if key == "color":
        return notation.read(value, field)
    if key == "palette":
        return palettes.read(value, field)
    if key == "blend":
        return one_of(value, field, "a blend", BLENDS)
    if key == "layers":
        return _layers(value, field)
    return whole(value, field, 0, MAX_SPEED if key == "speed" else MAX_LEVEL)


def _layers(value: Any, field: str) -> list[Look]:
    layers = []
    for at, layer in enumerate(sequence(value, field, 0, MAX_LAYERS)):
        place = "%s[%d]" % (field, at)
        layers.append(merge({}, fields(layer, place), (), place, _LAYER_KEYS))
    return layers


def _parameter(declared: dict[str, Any], value: Any, field: str) -> Any:
    kind = declared["type"]
    if kind == "number":
        return whole(value, field, declared["min"], declared["max"])
    if kind == "color":
        return notation.read(value, field)
    if kind == "choice":
        return one_of(value, field, "an option", declared["options"])
    return flag(value, field)


def _zones(zones: dict[str, Look], changes: Any, zone_names: Collection[str]) -> dict[str, Look]:
    if not isinstance(changes, dict):
        raise invalid("zones", "must be an object, with a look for each zone's name")
    result = dict(zones)
    for typed, change in changes.items():
        name = one_of(typed, "zones", "a zone in the config", zone_names)
        if change is None:
            result.pop(name, None)
        else:
            field = "zones." + name
            result[name] = merge(result.get(name, {}), fields(change, field), (), field, _ZONE_KEYS)
    return result
