"""Draws the simulator's strips in the terminal, in the colour that their dies would give."""

import numpy as np
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from tungsten.virtual.simulator import Simulator

_MOST_ROWS = 4


class StripView:
    def __init__(self, simulator: Simulator) -> None:
        self.simulator = simulator

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for strip, wire in zip(self.simulator.strips, self.simulator.wire):
            output = strip.output
            if len(wire) != output["count"] * len(output["order"]):
                continue  # the board is restarting with another config
            summary = (
                f"pin {output['pin']}  {output['count']} × {output['part']}  {strip.milliamps(wire):.0f} mA"
            )
            yield Text(summary, style="dim")
            colors = strip.screen(wire)
            if output["reverse"]:
                colors = colors[::-1]
            groups = np.array_split(colors, min(len(colors), options.max_width * _MOST_ROWS))
            row = Text(overflow="fold")
            for group in groups:
                row.append("█", "#{:02x}{:02x}{:02x}".format(*group.max(axis=0)))
            yield row
