"""Command to light: from when a command can first have reached the board, until its frame is all sent."""

import json
import random
import statistics
import time
from collections.abc import Callable
from typing import Any

from firmware.config.validate import parts_of, validate
from firmware.led import timing
from tungsten.bench.board.broker import Broker
from tungsten.bench.board.probed import Probed
from tungsten.bench.board.websocket import WebSocket

# It moves, and lights only the red dies. The probe looks for the first green or blue.
_RED = {"effect": "breathe", "color": [255, 0, 0, 0], "floor": 60, "on": True, "brightness": 255}
_BLUE = [0, 0, 255]
# Each has a palette to mix. The last two are of whites, which take longest.
_EFFECTS = ("rainbow", "aurora", "plasma", "ocean", "candle", "fireplace")
_COLOR_TRIES = 4
_CHANGES: list[dict[str, Any]] = [{"color": _BLUE}] * _COLOR_TRIES + [{"effect": name} for name in _EFFECTS]

Sender = Callable[[dict[str, Any]], object]


def by_http(board: Probed) -> dict[str, float]:
    return _measure(board, lambda change: board.command(change | {"transition_ms": 0}))


def by_websocket(board: Probed) -> dict[str, float]:
    with WebSocket(board.client) as socket:
        return _measure(board, lambda change: socket.send(json.dumps(change | {"transition_ms": 0})))


def by_mqtt(board: Probed, broker: Broker) -> dict[str, float]:
    return _measure(board, lambda change: broker.command(change | {"state": "ON", "transition": 0}))


def by_wled(board: Probed) -> dict[str, float]:
    effects = board.client.get("/json/effects")

    def send(change: dict[str, Any]) -> None:
        segment = (
            {"fx": effects.index(change["effect"])} if "effect" in change else {"col": [change["color"]]}
        )
        board.client.post("/json/state", {"seg": [segment], "tt": 0})

    return _measure(board, send)


def _measure(board: Probed, send: Sender) -> dict[str, float]:
    tries = [_once(board, send, change) for change in _CHANGES]
    config = validate(board.config)
    wire_ms = timing.frame_us(parts_of(config)[0], config["outputs"][0]) / 1000
    # The probe notes when `send` returns: `bitstream` does at a frame's end, and `rmt` at its start.
    to_end = wire_ms if board.status["driver"] == "rmt" else 0
    most = [most + to_end for _, most in tries]
    return {
        "worst": max(most),
        "worst for a colour": max(most[:_COLOR_TRIES]),
        **dict(zip(_EFFECTS, most[_COLOR_TRIES:])),
        "median": statistics.median(most),
        "worst, to the frame's first bit": max(most) - wire_ms,
        "worst, from when the loop noticed": max(least for least, _ in tries) + to_end,
    }


def _once(board: Probed, send: Sender, change: dict[str, Any]) -> tuple[float, float]:
    def send_at_random() -> None:
        time.sleep(random.uniform(0, 0.02))  # or each command would land at the same point of a frame
        send(change)

    board.command(_RED | {"palette": None, "layers": None, "transition_ms": 0})
    board.read(0.1)
    return board.time_to_light(send_at_random)
