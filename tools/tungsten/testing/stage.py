"""An effect on the engine's own canvas, with a clock that can be set, and no wire to wait for."""

import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tungsten.testing.film import config_for, failing_loudly
from tungsten.virtual.rig import Rig


class Stage:
    def __init__(self, name: str, folder: Path | None, pixels: int) -> None:
        rig = Rig(config_for(pixels), effects=folder)
        with failing_loudly():
            rig.play({"effect": name})
        assert rig.engine.picture
        self._picture = rig.engine.picture
        self.canvas = self._picture.layers[0].canvas

    def draw(self, ms: int) -> NDArray[np.int64]:
        """Draw, even if the effect is still. Gives linear light, a row for each pixel."""
        set_clock(self.canvas, ms)
        with failing_loudly():
            self._picture.draw(self._picture.drawn_at)
        return np.array(self.canvas.pixels, np.int64).reshape(-1, 4)


def set_clock(canvas: Any, ms: int) -> None:
    canvas.seconds, canvas.rest = ms // 1000, ms % 1000 * 100


def moments(count: int, span_ms: int, start_ms: int = 0) -> list[int]:
    """Times that fall into step with no period, and whose first few already cover the span."""
    golden = (math.sqrt(5) - 1) / 2
    return [start_ms + int(index * golden % 1 * span_ms) for index in range(count)]


def extremes(params: dict[str, Any]) -> list[dict[str, Any]]:
    """Settings that take each parameter to each of its limits, and then all of them together."""
    limits = {}
    for key, declared in params.items():
        if declared["type"] == "number":
            limits[key] = [declared["min"], declared["max"]]
        elif declared["type"] != "color":
            limits[key] = list(declared.get("options", (False, True)))
    alone = [{key: value} for key in limits for value in limits[key] if value != params[key]["default"]]
    if len(limits) < 2:
        return alone
    corners = [
        dict(zip(limits, values)) for values in itertools.islice(itertools.product(*limits.values()), 15)
    ]
    highest = {key: values[-1] for key, values in limits.items()}
    return alone + corners + [highest] * (highest not in corners)
