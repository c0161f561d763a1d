"""A config with just the keys that its owner gave, each spelt as the validator read it."""

from firmware.text.checks import fields

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def as_given(raw: Any, checked: dict[str, Any]) -> dict[str, Any]:
    """`checked` is what the validator made of `raw`."""
    config: dict[str, Any] = {}
    for key, value in fields(raw, "").items():
        if value is None:
            continue
        # The validator leaves out a protocol that is off.
        read = checked.get(key, False)
        if key in ("zones", "parts") and isinstance(value, dict):
            config[key] = {name: _tidy(item, read[name]) for name, item in value.items()}
        elif key == "zones":
            config[key] = [_tidy(zone, read[fields(zone, "")["name"]]) for zone in value]
        elif key == "chip":
            config[key] = value.strip().lower().replace("-", "")  # the board may be another
        elif isinstance(read, dict) and not isinstance(value, dict):
            config[key] = read.get("host", True)
        else:
            config[key] = _tidy(value, read)
    return config


def _tidy(value: Any, read: Any) -> Any:
    if isinstance(value, dict):
        given = fields(value, "").items()
        return {key: _tidy(item, read.get(key, item)) for key, item in given if item is not None}
    if isinstance(value, list):
        return [_tidy(item, other) for item, other in zip(value, read)]
    # One number may stand for a range, or for every die.
    if isinstance(read, dict):
        return read["r"]
    return read[0] if isinstance(read, list) else read
