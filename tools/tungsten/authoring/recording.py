"""Records a scene on the virtual clock, and saves it in one of four formats."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from vcd import VCDWriter

from tungsten.authoring import pictures
from tungsten.virtual.rig import Rig
from tungsten.virtual.strip import Strip
from tungsten.virtual.waveform import Burst

FORMATS = (".gif", ".png", ".hex", ".vcd")

# The idle line before the first frame and after the last, which a decoder needs to find them.
_MARGIN_NS = 400_000


@dataclass
class Recording:
    strips: list[Strip]
    fps: float
    frames: list[list[bytes]]
    bursts: list[Burst]

    def screen_frames(self) -> list[pictures.Frame]:
        return [[strip.screen(wire) for strip, wire in zip(self.strips, frame)] for frame in self.frames]

    def save(self, path: Path) -> None:
        kind = path.suffix.lower()
        if kind == ".hex":
            lines = (" ".join(wire.hex() for wire in frame) + "\n" for frame in self.frames)
            path.write_text("".join(lines), encoding="ascii", newline="\n")
        elif kind == ".vcd":
            self._save_waveform(path)
        elif kind == ".gif":
            pictures.save_animation(self.screen_frames(), self.fps, path)
        else:
            pictures.enlarged(pictures.timeline(self.screen_frames())).save(path, "PNG")

    def _edges(self, pin: int) -> Iterator[tuple[int, int, int]]:
        for burst in self.bursts:
            if burst.pin == pin:
                starts = _MARGIN_NS + burst.start_ns + np.cumsum(burst.durations) - burst.durations
                yield from ((ns, pin, 1 - index % 2) for index, ns in enumerate(starts.tolist()))

    def _save_waveform(self, path: Path) -> None:
        with path.open("w", encoding="ascii", newline="\n") as file:
            writer = VCDWriter(file, timescale="1 ns", date="", version="tungsten")
            pins = [strip.output["pin"] for strip in self.strips]
            wires = {pin: writer.register_var("board", f"gpio{pin}", "wire", size=1, init=0) for pin in pins}
            ns = 0
            for ns, pin, level in heapq.merge(*map(self._edges, pins)):
                writer.change(wires[pin], ns, level)
            writer.close(ns + _MARGIN_NS)


def record(
    rig: Rig, scene: dict[str, Any], frames: int, fps: float, keep_waveform: bool = False
) -> Recording:
    rig.play(scene)
    recording = Recording(rig.strips, fps, [], [])
    for index in range(frames):
        recording.frames.append(rig.step(1000 / fps if index else 0))
        if keep_waveform:
            recording.bursts += rig.bursts
    return recording
