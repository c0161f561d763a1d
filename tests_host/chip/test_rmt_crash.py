"""A crash inside ESP-IDF's RMT calls must cost one boot, and not the light."""

import pytest

from support.tools import missing
from support.waiting import eventually
from tungsten.virtual import interpreter

OUTPUTS = [{"pin": pin, "part": "WS2812B", "count": 4} for pin in (4, 5)]
# One core, so that the two share a channel and its pin is rerouted.
CONFIG = {"chip": "esp32c3", "outputs": OUTPUTS}


def drivers(board):
    return [output["driver"] for output in board.client.get("/api/status")["outputs"]]


@pytest.mark.parametrize("call", ["rmt_new_bytes_encoder", "rmt_transmit", "esp_rom_gpio_connect_out_signal"])
def test_the_next_boot_uses_bitstream_and_a_restart_tries_again(simulator, call):
    if interpreter.find() != interpreter.WHEEL:
        missing("only the wheel's MicroPython can map a partition")
    board = simulator(CONFIG, settings={"crash": call})
    assert board.faults.pop() == "the interpreter crashed, which resets a chip"
    assert (board.boots, drivers(board)) == (2, ["bitstream"] * 2)
    assert "crashed while starting the rmt driver" in board.client.get("/api/status")["error"]
    board.client.post("/api/state", {"color": "blue", "brightness": 255, "transition_ms": 0})
    eventually(lambda: board.wire == [b"\0\0\xff" * 4] * 2)

    del board.settings["crash"]
    board.client.post("/api/restart")
    board.hurry_to_restart(2000)
    assert drivers(board) == ["rmt"] * 2 and board.client.get("/api/status")["error"] is None
