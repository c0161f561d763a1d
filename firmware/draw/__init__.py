"""The drawing API: all that an effect may import. See docs/drawing.md."""

from firmware.color.fractions import ONE, ease, lerp, ratio, wave
from firmware.color.lightness import light
from firmware.draw.canvas import BLACK, LEVEL, PIXEL, SHADE, Canvas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    __all__ = ["BLACK", "LEVEL", "ONE", "PIXEL", "SHADE", "Canvas"]
    __all__ += ["ease", "lerp", "light", "ratio", "wave"]
    __all__ += ["choice", "color", "number", "switch"]


def number(default: int, low: int, high: int, unit: str = "") -> dict[str, Any]:
    """Declare a parameter that is a whole number."""
    return {"type": "number", "default": default, "min": low, "max": high, "unit": unit}


def color(default: Any) -> dict[str, Any]:
    """Declare a parameter that is a colour."""
    return {"type": "color", "default": default}


def switch(default: bool) -> dict[str, Any]:
    """Declare a parameter that is on or off."""
    return {"type": "switch", "default": default}


def choice(*options: str) -> dict[str, Any]:
    """Declare a parameter that is one of some words; the first is the default."""
    return {"type": "choice", "default": options[0], "options": options}
