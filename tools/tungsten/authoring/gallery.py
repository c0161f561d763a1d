"""Describes the effects for people: a line for each setting, and a page with pictures."""

import json
from pathlib import Path
from typing import Any

from PIL import Image

from firmware.color import palettes
from tungsten.errors import UserError
from tungsten.testing.film import EffectError, render

_SECONDS = 10

_INTRODUCTION = f"""\
# Effects and palettes

<!-- Written by `tungsten effects --gallery docs`. Edit the effects' docstrings, not this page. -->

Each picture is {_SECONDS} seconds of an effect on 60 RGBW pixels, with time running to the right and the
first pixel at the bottom. An effect that lasts a number of `seconds` is shown with 8.

A scene names an effect and any of its settings. Every effect also takes `speed`, from 0 to 1000%.

```json
{{"effect": "fire", "palette": "gas", "height": 60, "speed": 150}}
```

`alert`, `lightning` and `television` flash, as can any effect at a high speed. Take care where someone may
be sensitive to flashing light.

| Effect | What it shows | Settings, with defaults |
|---|---|---|
"""

_PALETTES = """
## Palettes

In place of a name, `palette` takes 2 to 16 colours of your own, evenly spaced or each as `[percent, colour]`.
Two kelvin stops are joined along the black-body curve, and two stops in one place make a sharp edge.

```json
{"effect": "gradient", "palette": [[0, "1800K"], [70, "4000K"], [100, "#80c0ff"]]}
```

| Palette | From 0 to 100% |
|---|---|
"""


def settings(entry: dict[str, Any]) -> dict[str, str]:
    """Each setting of an effect from `library.describe`: its default, and then what else it may be."""
    found: dict[str, str] = {key: _spelled(entry[key]) for key in ("color", "palette") if key in entry}
    for key, declared in entry["params"].items():
        found[key] = _spelled(declared["default"])
        if declared["type"] == "number":
            unit = declared["unit"] if declared["unit"] in ("", "%") else " " + declared["unit"]
            found[key] += f" ({declared['min']} to {declared['max']}{unit})"
        elif declared["type"] == "choice":
            found[key] += f" (or {', '.join(declared['options'][1:])})"
    return found


def _spelled(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def page(entries: list[dict[str, Any]]) -> str:
    rows = []
    for entry in entries:
        name, about = entry["name"], entry["about"].replace("|", "\\|").replace("<", "&lt;")
        listed = "<br>".join(f"`{key}` {text}" for key, text in settings(entry).items())
        rows.append(f"| **{name}**<br>![{name}](gallery/{name}.png) | {about} | {listed} |\n")
    swatches = [f"| {name} | ![{name}](gallery/palette-{name}.png) |\n" for name in palettes.names()]
    return _INTRODUCTION + "".join(rows) + _PALETTES + "".join(swatches)


def write(entries: list[dict[str, Any]], out: Path, effects: Path | None) -> Path:
    """Write effects.md and gallery/ in `out`, and return the page's path."""
    pictures = out / "gallery"
    pictures.mkdir(parents=True, exist_ok=True)
    for entry in entries:
        scene = {"effect": entry["name"]}
        if length := entry["params"].get("seconds"):
            scene["seconds"] = min(max(8, length["min"]), length["max"])
        try:
            film = render(scene, duration_ms=_SECONDS * 1000, folder=effects, config={"dither": False})
        except EffectError as error:
            raise UserError(str(error)) from error
        timeline = Image.fromarray(film.screen.transpose(1, 0, 2)[::-1])
        timeline.quantize(128).save(pictures / f"{entry['name']}.png", optimize=True)
    for name in palettes.names():
        film = render("gradient", at_ms=[0], pixels=300, palette=name, config={"dither": False})
        Image.fromarray(film.screen.repeat(16, axis=0)).save(pictures / f"palette-{name}.png", optimize=True)
    (out / "effects.md").write_text(page(entries), encoding="utf-8", newline="\n")
    return out / "effects.md"
