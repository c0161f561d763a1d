"""The real engine, drivers and virtual LEDs in this process, on a clock that moves only when told."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from firmware.chip.wire import senders
from firmware.config.board import Board, usual
from firmware.config.validate import parts_of, validate
from firmware.control.director import Director
from firmware.engine import catalog
from firmware.engine.assemble import make_engine
from tungsten.virtual.board import hardware
from tungsten.virtual.strip import strips_of
from tungsten.virtual.waveform import Burst, Chain


@contextlib.contextmanager
def own_effects(folder: Path | None) -> Iterator[None]:
    """Let device code in this process find the effects in a user's folder."""
    before = list(hardware.effect_folders)
    if folder:
        hardware.effect_folders.insert(0, str(folder))
    catalog.keep_only(())
    try:
        yield
    finally:
        hardware.effect_folders[:] = before


class Rig:
    """Several can exist at once: each puts its own clock in place when it is used."""

    def __init__(
        self,
        config: dict[str, Any],
        seed: int = 0,
        effects: Path | None = None,
        ticks_ms: int = 0,
        fps: float | None = None,
        board: Board | None = None,
    ) -> None:
        self.config = validate(config)
        if fps:
            self.config["fps"] = round(fps)
        self.effects = effects
        self.strips = strips_of(self.config)
        self.chains = {strip.output["pin"]: Chain(strip.part, strip.output["count"]) for strip in self.strips}
        self.bursts: list[Burst] = []
        self.ms = 0.0
        self._ticks_ms = ticks_ms
        self._wire_us = 0
        self._peripherals = [type(state)() for state in hardware.PERIPHERALS]
        self._senders: list[Any] = []
        with self._running():
            self.engine = make_engine(self.config, parts_of(self.config), board or usual(self.config["chip"]))
        self.engine.seed = seed
        self.director = Director(self.engine)

    @contextlib.contextmanager
    def _running(self) -> Iterator[None]:
        hardware.power_on({"chip": self.config["chip"], "ticks_ms": self._ticks_ms})
        hardware.fast, hardware.frozen_ms = True, int(self.ms + 1e-6)
        hardware.skipped_us = max(self._wire_us, int(self.ms * 1000))
        for state, own in zip(hardware.PERIPHERALS, self._peripherals):
            (state.extend if isinstance(state, list) else state.update)(own)
        hardware.emit, hardware.announce = self._receive, _refuse
        senders[:] = self._senders
        try:
            yield
        finally:
            self._wire_us = hardware.skipped_us
            self._peripherals = [state.copy() for state in hardware.PERIPHERALS]
            self._senders = list(senders)
            senders.clear()
            hardware.power_on({})

    def _receive(self, kind: int, pin: int, start_us: int, number: int, data: Any) -> None:
        burst = Burst.from_record(kind, pin, start_us, number, bytes(data))
        self.chains[pin].receive(burst)
        self.bursts.append(burst)

    def command(self, changes: dict[str, Any]) -> None:
        """Change the keys given, as `POST /api/state` does."""
        with self._running(), own_effects(self.effects):
            self.director.command(changes)

    def play(self, scene: dict[str, Any]) -> None:
        """Start a scene from its beginning, with no fade."""
        with own_effects(self.effects):
            checked = self.director.check_scene(scene)
        checked.pop("duration_ms", None)
        self.director.lasting = {**self.director.lasting, "look": {}}
        self.command({"on": True, **checked, "transition_ms": 0, "restart": True})

    def step(self, ms: float = 0) -> list[bytes]:
        """Move the clock on, send a frame, and return what each output's LEDs decoded."""
        self.ms += ms
        self.bursts = []
        with self._running():
            self.busy = self.engine.step()
            while waits := [us for lane in self.engine.lanes if (us := lane.pump())]:
                hardware.wait_until(hardware.now_us() + min(waits))
        return self.wire

    @property
    def wire(self) -> list[bytes]:
        return [chain.wire for chain in self.chains.values()]

    def milliamps(self) -> float:
        return sum(strip.milliamps(wire) for strip, wire in zip(self.strips, self.wire))


def _refuse(name: str, value: Any) -> None:
    if name == "violation":
        raise RuntimeError(value)
