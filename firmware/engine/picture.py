"""A look made ready to draw: its colours mixed for each output, and a canvas for each layer."""

from time import ticks_diff, ticks_ms

from firmware.chip import heap
from firmware.color import lightness, notation
from firmware.color.table import STEPS, put
from firmware.draw.canvas import PALETTE_ENTRY, SCENE_COLOR, Canvas
from firmware.draw.paint_kernels import fill
from firmware.engine import catalog
from firmware.engine.blend_kernels import reverse, stack
from firmware.engine.looks import BLENDS
from firmware.led.output import pixel_buffer
from firmware.store import files
from firmware.text import report
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.color.mixer import Mixer
    from firmware.engine.engine import Engine
    from firmware.engine.looks import Look

DEFAULT_COLOR = "2700K"

_NO_INK = bytearray(8)


def clear(pixels: memoryview) -> None:
    fill(pixels, 0, len(pixels) >> 2, _NO_INK)


def _steady(canvas: Canvas) -> None:
    canvas.fill(canvas.color)


def _settings(look: Look) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """What a look's colour table is made from, and its parameters as the effect sees them."""
    effect = catalog.module(look["effect"])
    colors = [look.get("color", getattr(effect, "COLOR", DEFAULT_COLOR))]
    params = {}
    for key, declared in getattr(effect, "PARAMS", {}).items():
        params[key] = look.get(key, declared["default"])
        if declared["type"] == "color":
            colors.append(params[key])
            params[key] = SCENE_COLOR + (len(colors) - 1 << 8)
    if len(colors) > PALETTE_ENTRY - 2:
        raise invalid("effect", "%s has more than %d colour parameters" % (look["effect"], PALETTE_ENTRY - 3))
    palette = hasattr(effect, "PALETTE") and look.get("palette", effect.PALETTE)
    return (colors, palette, getattr(effect, "CYCLIC", False)), params


def _mix(mixer: Mixer, level: float, colors: list[Any], palette: Any, cyclic: bool) -> memoryview:
    # One entry more than is used, because `pick` reads the one after.
    table = pixel_buffer(PALETTE_ENTRY + 1 + (STEPS + 1 if palette else 0))
    clear(table)
    for at, color in enumerate(colors):
        put(table, 2 + at, mixer.mix(notation.target(notation.read(color, "color"))), level)
    if palette:
        palettes = files.borrow("firmware.color.palettes")
        palettes.fill(table[PALETTE_ENTRY * 4 :], palettes.read(palette, "palette"), cyclic, mixer, level)
    return table


class Layer:
    def __init__(self, key: tuple[Any, ...], look: Look, canvas: Canvas, under: memoryview | None) -> None:
        self.key = key
        self.name: str = look["effect"]
        self.canvas = canvas
        self.under = under
        self.speed: int = look.get("speed", 100)
        self.blend = BLENDS.index(look.get("blend", "add"))
        self.flips: memoryview | None = None
        effect = catalog.module(self.name)
        self.draw = effect.draw
        try:
            if hasattr(effect, "setup"):
                effect.setup(canvas)
        except Exception as error:
            self.fail(error)

    def fail(self, error: Exception) -> None:
        report.error(
            "effect %s failed, so it shows a steady light: %s"
            % (self.name, report.describe(error, self.name))
        )
        self.draw = _steady
        _steady(self.canvas)


class Picture:
    """Draws into one side of every output's pair of buffers. It touches them only in `draw`."""

    def __init__(self, engine: Engine, look: Look, side: int) -> None:
        self.side = side
        self.layers: list[Layer] = []
        self.drawn_at = ticks_ms()
        zones = [(name, engine.zones[name], own) for name, own in look.get("zones", {}).items()]
        self.tables: list[tuple[Any, memoryview]] = []
        for index, output in enumerate(engine.outputs):
            pixels = output.buffers[side]
            here = [entry for entry in zones if entry[1]["output"] == index]
            if sum(zone["count"] for _, zone, _ in here) < output.count:
                self._add(engine, index, index, look, pixels)
            for name, zone, own in here:
                part = pixels[zone["start"] * 4 : (zone["start"] + zone["count"]) * 4]
                self._add(engine, index, name, own, part)
                if zone["reverse"]:
                    self.layers[-1].flips = part

    def _add(self, engine: Engine, index: int, place: Any, look: Look, pixels: memoryview) -> None:
        dimmed = lightness.gain(lightness.lightness(look.get("brightness", 255))) / lightness.FULL_GAIN
        seed = engine.seed + 40009 * index + (engine.zones[place]["start"] if place != index else 0)
        for depth, own in enumerate([look] + look.get("layers", [])):
            recipe, params = _settings(own)
            recipe = (engine.mixers[index], dimmed * own.get("opacity", 255) / 255) + recipe
            # Mixing is slow and a palette is 2 KB, so a table is shared, also with the picture before.
            old = engine.picture.tables if engine.picture else []
            shared = [table for made, table in self.tables + old if made == recipe]
            if recipe[3] and not shared:
                heap.keep_room(min(sum(2 * len(table) for _, table in old), 4400))
            table = shared[0] if shared else _mix(*recipe)
            self.tables.append((recipe, table))
            target = engine.scratch()[: len(pixels)] if depth else pixels
            canvas = Canvas(target, table, params, seed + 10007 * depth)
            self.layers.append(Layer((place, depth, own["effect"]), own, canvas, pixels if depth else None))

    def continue_from(self, other: "Picture") -> None:
        """Keep the time of each effect that both pictures have, so that a new colour does not restart it."""
        behind = max(ticks_diff(self.drawn_at, other.drawn_at), 0)
        for layer in self.layers:
            for old in other.layers:
                if old.key == layer.key:
                    layer.canvas.seconds, layer.canvas.rest = old.canvas.seconds, old.canvas.rest
                    layer.canvas.advance(behind, old.speed)

    def draw(self, now: int) -> bool:
        """Draw the picture as it is at `now`, and return whether it will change."""
        ms = ticks_diff(now, self.drawn_at)
        self.drawn_at = now
        moving = False
        for layer in self.layers:
            canvas = layer.canvas
            if ms > 0:
                canvas.advance(ms, layer.speed)
            canvas.moving = False
            fill(canvas.pixels, 0, canvas.count, _NO_INK)
            try:
                layer.draw(canvas)
            except Exception as error:
                layer.fail(error)
            if layer.under is not None:
                stack(layer.under, canvas.count, canvas.pixels, layer.blend)
            if layer.flips is not None:
                reverse(layer.flips, canvas.count)
            if canvas.moving and layer.speed:
                moving = True
        return moving
