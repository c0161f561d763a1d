"""Frames a second: under commands back to back, and on long strips."""

import itertools
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from tungsten.bench.board.probed import RAINBOW, Probed

_BARRAGE_S = 2
_EFFECT_S = 0.6
_SCENES = ("Fireside", "Northern lights", "Starry night", "Party", "Candle")


def under_commands(board: Probed, effects: Sequence[str]) -> dict[str, dict[str, float]]:
    kinds: dict[str, list[dict[str, Any]]] = {
        "brightness": [{"brightness": level} for level in (100, 200)],
        "effects": [{"effect": name} for name in (*effects, "rainbow")],
        "palettes": [{"palette": name} for name in board.client.get("/api/palettes")],
        "scenes": [{"scene": name} for name in _SCENES],
    }
    return {kind: _barrage(board, commands) for kind, commands in kinds.items()}


def _barrage(board: Probed, commands: Sequence[dict[str, Any]]) -> dict[str, float]:
    """Each is sent as soon as the last is answered."""
    board.command({"scene": "Rainbow"} | RAINBOW)
    enough = threading.Event()
    answered = 0

    def keep_sending() -> None:
        nonlocal answered
        for command in itertools.takewhile(lambda _: not enough.is_set(), itertools.cycle(commands)):
            board.command(command)
            answered += 1

    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(keep_sending)
        try:
            board.read(0.1)
            before = answered
            reading = board.read(_BARRAGE_S)
            during = answered - before
        finally:
            enough.set()
        sending.result()
    return {"fps": reading.fps, "commands_a_second": during / _BARRAGE_S}


def of_effects(board: Probed, effects: Sequence[str]) -> dict[str, float]:
    """A still effect has no rate, and is left out."""
    rates = {}
    for name in effects:
        board.command({"effect": name, "transition_ms": 0})
        board.read(0.1)
        rates[name] = board.read(_EFFECT_S).fps
    return {name: fps for name, fps in rates.items() if fps}
