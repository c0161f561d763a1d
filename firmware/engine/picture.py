"""A look made ready to draw: its colours mixed for each output, and a canvas for each layer."""

from time import ticks_diff, ticks_ms

from micropython import const

from firmware.chip import code, heap
from firmware.chip.wire import keep_up, make_way
from firmware.color import lightness
from firmware.draw.canvas import NO_INK, Canvas
from firmware.draw.paint_kernels import fill
from firmware.engine import catalog
from firmware.engine.blend_kernels import reverse, stack
from firmware.engine.looks import BLENDS, DEFAULT_SPEED, MAX_LEVEL
from firmware.engine.recipe import Recipe, new_table
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.engine.engine import Engine
    from firmware.engine.looks import Look

# Primes, so that no two outputs or layers draw the same random numbers.
_SEED_PER_OUTPUT = const(40009)
_SEED_PER_LAYER = const(10007)
# The old picture's tables are freed once it has faded out. This much of them, two palettes' worth,
# counts as room for the new picture's.
_MOST_RETURNING_BYTES = const(4400)


def _steady(canvas: Canvas) -> None:
    canvas.fill(canvas.color)


class Layer:
    """One effect on one canvas."""

    def __init__(self, place: int | str, depth: int, look: Look, canvas: Canvas) -> None:
        self.place = place  # an output's number or a zone's name
        self.depth = depth  # 0 for the look's own effect, and from 1 for its layers
        self.name: str = look["effect"]
        self.canvas = canvas
        self.speed: int = look.get("speed", DEFAULT_SPEED)
        self.blend = BLENDS.index(look.get("blend", "add"))
        # The pixels that it is blended onto, unless it draws straight into them.
        self.under: memoryview | None = None
        # For the top layer of a reversed zone: the pixels to turn round when it is done.
        self.flips: memoryview | None = None
        effect = catalog.module(self.name)
        self.draw: Callable[[Canvas], None] = effect.draw
        try:
            if hasattr(effect, "setup"):
                effect.setup(canvas)
        except Exception as error:
            self.fail(error)

    def continues(self, old: "Layer") -> bool:
        return self.name == old.name and self.place == old.place and self.depth == old.depth

    def fail(self, error: Exception) -> None:
        report.error(
            "effect %s failed, so it shows a steady light: %s"
            % (self.name, report.describe(error, self.name)),
            "effect",
        )
        self.draw = _steady
        _steady(self.canvas)


class Picture:
    """Draws into one side of every output's pair of buffers. It touches them only in `draw`."""

    def __init__(self, engine: Engine, look: Look, side: int) -> None:
        self.side = side
        self.layers: list[Layer] = []
        self.drawn_at = ticks_ms()
        self.has_ended = False
        self.tables: list[tuple[Recipe, memoryview]] = []
        report.mended("effect")
        for index in range(len(engine.outputs)):
            self._add_output(engine, index, look)

    def _add_output(self, engine: Engine, index: int, look: Look) -> None:
        """The look on all of an output, unless zones hide it, and then each zone's own look."""
        output = engine.outputs[index]
        pixels = output.buffers[self.side]
        seed = engine.seed + _SEED_PER_OUTPUT * index
        names = [name for name in look.get("zones", ()) if engine.zones[name]["output"] == index]
        if sum(engine.zones[name]["count"] for name in names) < output.count:
            self._add_layers(engine, index, index, look, pixels, seed)
        for name in names:
            zone = engine.zones[name]
            part = pixels[zone["start"] * 4 : (zone["start"] + zone["count"]) * 4]
            self._add_layers(engine, index, name, look["zones"][name], part, seed + zone["start"])
            if zone["reverse"]:
                self.layers[-1].flips = part

    def _add_layers(
        self, engine: Engine, index: int, place: int | str, look: Look, pixels: memoryview, seed: int
    ) -> None:
        dimmed = lightness.gain(lightness.lightness(look.get("brightness", MAX_LEVEL))) / lightness.FULL_GAIN
        for depth, own in enumerate([look] + look.get("layers", [])):
            keep_up()
            target = engine.scratch()[: len(pixels)] if depth else pixels
            recipe = Recipe(own, engine.mixers[index], dimmed * own.get("opacity", MAX_LEVEL) / MAX_LEVEL)
            table = self._table_for(recipe, engine)
            self.tables.append((recipe, table))
            canvas = Canvas(target, table, recipe.params, seed + _SEED_PER_LAYER * depth)
            layer = Layer(place, depth, own, canvas)
            if depth:
                layer.under = pixels
            self.layers.append(layer)

    def _table_for(self, recipe: Recipe, engine: Engine) -> memoryview:
        """Mixing is slow and a palette is 2 KB, so a table is shared, also with the picture before."""
        old_tables = engine.picture.tables if engine.picture else []
        for other, table in self.tables + old_tables:
            if recipe.mixes_like(other):
                return table
        if recipe.palette:
            if spare := engine.spare_table(self):
                return recipe.mix(spare)
            # Looking takes 2 ms, and with the code in flash a config's plan leaves room for the first.
            if self.tables or not code.in_flash:
                old_bytes = sum(2 * len(table) for _, table in old_tables)
                heap.keep_room(min(old_bytes, _MOST_RETURNING_BYTES))
            make_way()
            if not code.in_flash:
                return recipe.mix(heap.without_growing(lambda: new_table(True)))
        return recipe.mix(new_table(bool(recipe.palette)))

    def uses(self, table: memoryview) -> bool:
        return any(own is table for _, own in self.tables)

    def effect_names(self) -> list[str]:
        return [layer.name for layer in self.layers]

    def start(self, other: "Picture | None", elapsed_ms: int) -> None:
        """Keep the time of each effect that the `other` has too, so that a new colour does not restart it."""
        self.drawn_at = ticks_ms()
        for layer in self.layers:
            layer.canvas.advance(elapsed_ms, layer.speed)
            if other:
                for old in other.layers:
                    if layer.continues(old):
                        layer.canvas.seconds, layer.canvas.rest = old.canvas.seconds, old.canvas.rest
                        layer.canvas.advance(max(ticks_diff(self.drawn_at, other.drawn_at), 0), old.speed)

    def elapsed_ms(self) -> int:
        """How long it has played, up to its end. 0 if no effect in it runs for a set time, as a sunrise does."""
        most = 0
        for layer in self.layers:
            canvas = layer.canvas
            if canvas.lasts_ms and layer.speed:
                seconds = min(canvas.seconds, canvas.lasts_ms // 1000 + 1)
                most = max(most, seconds * 100_000 // layer.speed + 1)
        return most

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
            fill(canvas.pixels, canvas.count, 0, NO_INK)
            try:
                layer.draw(canvas)
            except Exception as error:
                layer.fail(error)
            if layer.under is not None:
                stack(layer.under, canvas.count, canvas.pixels, layer.blend)
            if layer.flips is not None:
                reverse(layer.flips, canvas.count - 1)
            if canvas.moving and layer.speed:
                moving = True
        return moving
