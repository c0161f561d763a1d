"""What is measured on a board, row by row, and the target for each figure."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from firmware.store.scenes import MAX_STORED
from tungsten.bench import workloads
from tungsten.bench.board import gaps, latency, rates
from tungsten.bench.board.broker import Broker
from tungsten.bench.board.probed import Probed, Skipped
from tungsten.bench.targets import LEDS_A_SECOND, LEDS_A_SECOND_AT_1200_NS, LONG_STRIP_FPS, Target
from tungsten.usb.borrowing import BorrowedBoard

_GAP_MS, _SAVING_GAP_MS, _LIGHT_MS = 25, 60, 40
_BUSY_FPS = 50
# The board looks at its heap this often, and a rate should pay for one look.
_HOUSEKEEPING_S = 5


class Figure(NamedTuple):
    target: Target
    unit: str
    note: str
    # All that was measured to find it.
    cases: dict[str, Any]


class Unmeasured(NamedTuple):
    """One figure of a row whose others can be had."""

    name: str
    reason: str


Figures = Iterator[Figure | Unmeasured]

_NO_BROKER = "needs a broker: give --board-mqtt HOST"


class Bench:
    """A borrowed board, and what there is to measure it with. It is restarted only when a row needs that."""

    def __init__(
        self,
        board: BorrowedBoard,
        effects: Sequence[str],
        pins: Sequence[int],
        url: str | None,
        broker: Broker | None,
    ) -> None:
        self.board, self.effects, self.pins, self.url, self.broker = board, effects, pins, url, broker
        self._running: tuple[object, Probed] | None = None

    def forget_boot(self) -> None:
        self._running = None

    def _boot(self, config: dict[str, Any], most_scenes: bool = False) -> Probed:
        if self._running and self._running[0] == (config, most_scenes):
            return self._running[1]
        self._running = None
        if self.broker:
            self.broker.expect_board()
        probed = Probed(self.board, config, self.url, most_scenes)
        if self.broker and "mqtt" in config:
            self.broker.wait_for_board()
        probed.read(1)
        self._running = (config, most_scenes), probed
        return probed

    def household(self, most_scenes: bool = False) -> Probed:
        """300 RGBW pixels at 60 frames/s, with the WLED API on, and MQTT if there is a broker."""
        config = self.board.dim_config(workloads.RGBW, workloads.PIXELS, self.pins[:1]) | {"wled": True}
        return self._boot(config | ({"mqtt": self.broker.config} if self.broker else {}), most_scenes)

    def strips(self, outputs: int, count: int, **led: int) -> Probed:
        """RGB strips, as fast as they will go."""
        if len(self.pins) < outputs:
            raise Skipped(f"needs {outputs} pins that are safe to send pixels on: give --board-pins A,B,C")
        config = self.board.dim_config(workloads.RGB | led, count, self.pins[:outputs])
        return self._boot(config | {"fps": workloads.MOST_FPS})


def _gap_name(kind: str, most_scenes: bool) -> str:
    return f"Longest gap: {kind}" + (f", {MAX_STORED} scenes" if most_scenes else "")


def _longest(kinds: gaps.Gaps, limit: int, most_scenes: bool) -> Figures:
    for kind, cases in kinds.items():
        worst = max(cases, key=cases.__getitem__)
        target = Target(_gap_name(kind, most_scenes), cases[worst], "at most", limit)
        yield Figure(target, "ms", f"{worst}, of {len(cases)}" if len(cases) > 1 else "", cases)


def _gaps(bench: Bench, most_scenes: bool = False) -> Figures:
    board = bench.household(most_scenes)
    yield from _longest(gaps.commands(board, bench.effects, bench.broker), _GAP_MS, most_scenes)
    yield from _longest(gaps.storing_the_state(board), _GAP_MS, most_scenes)
    yield from _longest(gaps.polls(board), _GAP_MS, most_scenes)


def _saving(bench: Bench, most_scenes: bool = False) -> Figures:
    if bench.broker:
        yield from _longest(gaps.saving(bench.household(most_scenes)), _SAVING_GAP_MS, most_scenes)
    else:
        yield Unmeasured(_gap_name("saving a scene", most_scenes), _NO_BROKER)


def _with_most_scenes(bench: Bench) -> Figures:
    yield from _gaps(bench, most_scenes=True)
    yield from _saving(bench, most_scenes=True)


def _busy(bench: Bench) -> Figures:
    cases = rates.under_commands(bench.household(), bench.effects)
    kind = min(cases, key=lambda kind: cases[kind]["fps"])
    target = Target("Under commands back to back", cases[kind]["fps"], "at least", _BUSY_FPS)
    yield Figure(target, "frames/s", f"{kind}, {cases[kind]['commands_a_second']:.0f} a second", cases)


def _latency(bench: Bench) -> Figures:
    board = bench.household()
    ways: dict[str, Callable[[Probed], dict[str, float]] | None] = {
        "HTTP": latency.by_http,
        "WebSocket": latency.by_websocket,
        "MQTT": functools.partial(latency.by_mqtt, broker=bench.broker) if bench.broker else None,
        "the WLED API": latency.by_wled,
    }
    for way, measure in ways.items():
        name = "Command to light, by " + way
        if measure is None:
            yield Unmeasured(name, _NO_BROKER)
        else:
            cases = measure(board)
            target = Target(name, cases["worst"], "at most", _LIGHT_MS)
            yield Figure(target, "ms", f"the median is {cases['median']:.1f}", cases)


def _long_strip(bench: Bench) -> Figures:
    cases = rates.of_effects(bench.strips(1, 1024), bench.effects)
    if not cases:
        raise Skipped("none of the effects named moves")
    ranked = sorted(cases, key=cases.__getitem__)
    for rank, name in (("median", ranked[(len(ranked) - 1) // 2]), ("heaviest", ranked[0])):
        target = Target(f"1 × 1,024 RGB: the {rank} effect", cases[name], "at least", LONG_STRIP_FPS)
        yield Figure(target, "frames/s", f"{name}, of {len(cases)} that move", cases)


def _four_strips(bench: Bench) -> Figures:
    for suffix, led, limit in (
        ("", {}, LEDS_A_SECOND),
        (", bit_ns 1200", {"bit_ns": 1200}, LEDS_A_SECOND_AT_1200_NS),
    ):
        board = bench.strips(4, 256, **led)
        fps = board.read(_HOUSEKEEPING_S).fps
        target = Target("4 × 256 RGB: rainbow" + suffix, 4 * 256 * fps, "at least", limit)
        yield Figure(target, "LEDs/s", f"{fps:.1f} frames/s", {"fps": fps, "driver": board.status["driver"]})


# In the order that takes the fewest restarts.
ROWS: dict[str, Callable[[Bench], Figures]] = {
    "gaps": _gaps,
    "saving": _saving,
    "busy": _busy,
    "latency": _latency,
    "scenes": _with_most_scenes,
    "1x1024": _long_strip,
    "4x256": _four_strips,
}
