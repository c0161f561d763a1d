"""The ways to write a colour."""

from firmware.color import css_colors
from firmware.color.cie import MAX_KELVIN, MIN_KELVIN
from firmware.text.checks import MAX_QUOTED, fields, invalid, real, unknown, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def read(value: Any, field: str) -> Any:
    """Check a colour and return its tidy spelling."""
    if isinstance(value, dict):
        point = fields(value, field, ("x", "y"), ("x", "y"))
        x, y = real(point["x"], field + ".x", 0, 1), real(point["y"], field + ".y", 0.001, 1)
        # A red die lies on x + y = 1, and a meter's error can put it just beyond.
        if x + y > 1.005:
            raise invalid(field, "x + y cannot be more than 1")
        return {"x": x, "y": y}
    if isinstance(value, (list, tuple)) and len(value) in (3, 4):
        return [whole(level, "%s[%d]" % (field, at), 0, 255) for at, level in enumerate(value)]
    if isinstance(value, bool) or not isinstance(value, (str, int)):
        raise invalid(field, 'must be a colour such as "2700K", "#ff8800", "orange" or [255, 136, 0]')
    word = str(value)[:MAX_QUOTED].replace(" ", "").lower()
    if word.rstrip("k").replace(".", "").isdigit():
        return "%dK" % round(real(word.rstrip("k"), field, MIN_KELVIN, MAX_KELVIN))
    if word[:1] != "#":
        _named(word, field)
    elif len(word) not in (4, 7) or word[1:].strip("0123456789abcdef"):
        raise invalid(field, "%s is not 3 or 6 hex digits, as in #ff8800" % word)
    return word


def target(color: Any) -> tuple[float, ...]:
    """A tidy colour as numbers. The length tells the kind: (kelvin,), (x, y), (r, g, b) or (r, g, b, w)."""
    if isinstance(color, dict):
        return color["x"], color["y"]
    if not isinstance(color, str):
        return tuple(color)
    if color[-1] == "K":
        return (int(color[:-1]),)
    digits = color[1:] if color[0] == "#" else _named(color, "color")
    number = int(digits, 16)
    if len(digits) == 3:
        return 17 * (number >> 8), 17 * (number >> 4 & 15), 17 * (number & 15)
    return number >> 16, number >> 8 & 255, number & 255


def _named(name: str, field: str) -> str:
    """A CSS colour's hex digits."""
    lines, label = css_colors.LINES, (" %s:" % name).encode()
    for line in lines:
        if label in line:
            return line.partition(label)[2][:6].decode()
    names = (entry.partition(b":")[0].decode() for line in lines for entry in line.split())
    raise unknown(field, name, "a CSS colour", names)
