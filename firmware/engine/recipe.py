"""A layer's colours and palette, and the table that they are mixed into for one kind of LED."""

from array import array

from micropython import const

from firmware.chip.wire import keep_up
from firmware.color import notation, palette_table, palettes
from firmware.color.table import STEPS, put
from firmware.draw.canvas import PALETTE_ENTRY, SCENE_COLOR, SCENE_ENTRY, clear
from firmware.engine import catalog
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.color.mixer import Mixer
    from firmware.engine.looks import Look

# A colour, as an effect sees it, is its entry in the table times this.
_PER_ENTRY = const(256)
_ENTRY_BYTES = const(8)
_MAX_COLOR_PARAMS = PALETTE_ENTRY - SCENE_ENTRY - 1


def new_table(with_palette: bool) -> memoryview:
    # One entry more than is used, because `pick` reads the one after.
    entries = PALETTE_ENTRY + (STEPS + 1 if with_palette else 0) + 1
    # From bytes, which for a palette is 1.4 ms quicker than `pixel_buffer`.
    return memoryview(array("H", bytes(entries * _ENTRY_BYTES)))


class Recipe:
    """What a look asks of its effect: the parameters, and all that its table is mixed from."""

    def __init__(self, look: Look, mixer: Mixer, level: float) -> None:
        effect = catalog.module(look["effect"])
        self.mixer = mixer
        self.level = level
        self.colors = [look.get("color", catalog.color_of(effect))]
        self.palette = look.get("palette", effect.PALETTE) if hasattr(effect, "PALETTE") else None
        self.cyclic: bool = getattr(effect, "CYCLIC", False)
        # As the effect sees them: a colour is its place in the table.
        self.params: dict[str, Any] = {}
        for key, declared in catalog.params_of(effect).items():
            value = look.get(key, declared["default"])
            if declared["type"] == "color":
                self.params[key] = SCENE_COLOR + len(self.colors) * _PER_ENTRY
                self.colors.append(value)
            else:
                self.params[key] = value
        if len(self.colors) > 1 + _MAX_COLOR_PARAMS:
            raise invalid(
                "effect", "%s has more than %d colour parameters" % (look["effect"], _MAX_COLOR_PARAMS)
            )

    def mixes_like(self, other: "Recipe") -> bool:
        return (
            self.mixer is other.mixer
            and self.level == other.level
            and self.colors == other.colors
            and self.palette == other.palette
            and self.cyclic == other.cyclic
        )

    def mix(self, table: memoryview) -> memoryview:
        clear(table)
        for at, color in enumerate(self.colors):
            keep_up()
            # An effect's own defaults have not been tidied.
            drive = self.mixer.mix(notation.target(notation.read(color, "color")))
            put(table, SCENE_ENTRY + at, drive, self.level)
        if self.palette:
            stops = palettes.placed(palettes.read(self.palette, "palette"), self.cyclic)
            palette_table.fill(table[PALETTE_ENTRY * 4 :], stops, self.mixer, self.level)
        return table
