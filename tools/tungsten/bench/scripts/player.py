"""The real engine playing a scene, on a clock that moves only when told."""

import gc

from firmware.config.validate import parts_of, validate
from firmware.control.director import Director
from firmware.engine import engine, picture
from firmware.engine.assemble import make_engine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Player:
    def __init__(self, config: "dict[str, Any]") -> None:
        self.ms = 0
        for module in (engine, picture):
            module.ticks_ms = lambda: self.ms
        config = validate(config)
        self.engine = make_engine(config, parts_of(config))

    def mute(self) -> None:
        """Send nothing: `id` takes a buffer and does no work."""
        for output in self.engine.outputs:
            output.driver.send = id

    def play(self, scene: "dict[str, Any]", fade: "dict[str, Any] | None") -> None:
        director = Director(self.engine)
        director.command(dict(scene, transition_ms=0, restart=True))
        self.engine.step()
        if fade:
            director.command(fade)
        gc.collect()

    def prepare(self, gap_ms: int, frame_ms: int) -> None:
        """Go to the next frame that is to be measured, and make sure that it will be drawn."""
        self.ms += gap_ms - frame_ms
        self.engine.step()
        self.engine._moving = True
        self.ms += frame_ms
