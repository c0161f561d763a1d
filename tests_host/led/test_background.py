"""The `rmt` driver under the real pacer, judged by what reaches the pins.

The virtual board fails any of these for a pulse or a reset gap outside its part's sheet, for bytes that change
in flight, and for a pin that is rerouted in flight.
"""

import itertools

import pytest

from firmware.chip import wire
from firmware.config import memory
from firmware.config.board import Board
from firmware.led import lanes
from firmware.store import files
from support.paced import TURN_US, Paced
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import asyncio
from tungsten.virtual.rig import Rig

PINS = {
    "esp32": (4, 5, 18, 19, 21, 22, 23, 25),
    "esp32s3": range(4, 12),
    "esp32c3": (0, 1, 3, 4, 5, 6, 7, 10),
}
RGB_PIXEL_US = 24 * 1.25
RESET_US = 300


def rig_of(chip, *outputs, fps=240, board=None, **keys):
    """An output is its count, or its keys."""
    outputs = [{"count": each} if isinstance(each, int) else each for each in outputs]
    outputs = [{"pin": pin, "part": "SK6805E"} | each for pin, each in zip(PINS[chip], outputs)]
    return Rig({"chip": chip, "fps": fps, "max_milliamps": 100_000, "outputs": outputs, **keys}, board=board)


@pytest.fixture
def no_room_for_a_spare(monkeypatch):
    monkeypatch.setattr(memory, "spare", lambda config, board: 0)


def test_two_parts_on_one_channel_each_keep_their_own_pulses_and_gap():
    slow = {"like": "SK6805E", "reset_us": 700}
    outputs = {"part": "SK6851N", "count": 3, "bit_ns": 2000}, {"part": "slow", "count": 2, "bit_ns": 1200}
    rig = rig_of("esp32c3", *outputs, parts={"slow": slow})
    rig.play({"color": [0, 0b01010101, 0, 0]})
    bursts = []
    for _ in range(4):
        rig.step()
        bursts += rig.bursts
    assert len(rig.engine.lanes) == 1
    # The highs are the sheets' typical ones, to the nearest tick.
    for pin, pulses, gap_ns in ((0, [300, 1700, 900, 1100], 280_000), (1, [325, 875, 650, 550], 700_000)):
        own = [burst for burst in bursts if burst.pin == pin]
        assert [list(burst.durations[:4]) for burst in own] == [pulses] * 4
        for first, second in itertools.pairwise(own):
            assert second.start_ns - first.start_ns - first.durations[:-1].sum() >= gap_ns


@pytest.mark.parametrize(
    "chip, outputs, at_once",
    [("esp32", 2, 2), ("esp32", 4, 4), ("esp32", 8, 4), ("esp32s3", 4, 2), ("esp32c3", 4, 1)],
)
def test_outputs_go_side_by_side_as_far_as_is_safe_and_the_rest_queue(chip, outputs, at_once):
    run = Paced(rig_of(chip, *[150] * outputs), 120)
    assert run.most_at_once() == at_once
    wire_fps = 1e6 / (150 * RGB_PIXEL_US * outputs / at_once + RESET_US)
    for pin in PINS[chip][:outputs]:
        assert run.fps(pin) > 0.93 * wire_fps


@pytest.mark.parametrize("drivers", list(itertools.product(["rmt", "bitstream"], repeat=3)), ids="-".join)
@pytest.mark.parametrize("board", [None, Board("esp32", True, False)], ids=["C3", "single-core ESP32"])
def test_one_core_sends_one_output_at_a_time_whatever_the_drivers(drivers, board):
    if board:
        board.one_core = True
    chip = board.chip if board else "esp32c3"
    run = Paced(rig_of(chip, *({"count": 40, "driver": driver} for driver in drivers), board=board), 25, 100)
    assert run.most_at_once() == 1
    assert all(len(run.on(pin)) >= 4 for pin in PINS[chip][:3])


def test_the_next_frame_is_drawn_while_the_last_goes_out():
    run = Paced(rig_of("esp32", 600), 200, drawing_us=6000)
    assert all(any(send.start < at < send.end for send in run.sends) for at in run.drawn_at[2:])
    assert run.fps(4) == pytest.approx(1e6 / (600 * RGB_PIXEL_US + RESET_US), rel=0.01)
    assert len({burst.durations.tobytes() for burst in run.bursts}) == len(run.bursts)


@pytest.mark.parametrize("chip, counts", [("esp32", [600]), ("esp32c3", [400, 200])])
def test_without_a_spare_buffer_the_effect_still_draws_meanwhile(no_room_for_a_spare, chip, counts):
    run = Paced(rig_of(chip, *counts), 200, drawing_us=6000)
    assert run.fps(PINS[chip][0]) > 1e6 / (600 * RGB_PIXEL_US + RESET_US + 0.6 * 6000)


def test_the_board_notices_bytes_that_change_in_flight(monkeypatch):
    monkeypatch.setattr(lanes.Driver, "reclaim", lambda self, wire: wire)
    with pytest.raises(RuntimeError, match="changed while they were in flight"):
        Paced(rig_of("esp32", 600), 100, drawing_us=6000)


LAYOUTS = [("esp32", [600]), ("esp32", [200] * 6), ("esp32s3", [300, 50, 300]), ("esp32c3", [400, 200])]


@pytest.mark.parametrize("chip, counts", LAYOUTS)
@pytest.mark.parametrize("fps", [30, 240])
def test_the_frame_task_never_stands_still_for_longer_than_a_reset_gap(chip, counts, fps):
    run = Paced(rig_of(chip, *counts, fps=fps), 150)
    assert len(run.drawn_at) >= 4 and max(run.stalls, default=0) <= RESET_US + TURN_US


@pytest.mark.parametrize("chip, counts", LAYOUTS)
def test_nor_without_a_spare_buffer_when_a_frame_is_quicker_than_the_last(no_room_for_a_spare, chip, counts):
    """Then the finishing pass has to wait for its buffer, but for no other output's."""
    costs = itertools.cycle([2000, 100])
    run = Paced(rig_of(chip, *counts), 150, drawing_us=lambda: next(costs))
    assert max(run.stalls) <= 2000 / 2


@pytest.mark.parametrize("chip, counts", LAYOUTS)
def test_the_flash_is_never_used_while_a_frame_is_in_flight(chip, counts, monkeypatch):
    used_at = []
    monkeypatch.setattr(files, "_is_there", lambda path: used_at.append(hardware.now_us()))

    async def use_flash():
        while True:
            await asyncio.sleep_ms(7)
            wire.keep_up()
            files.exists("anything")

    run = Paced(rig_of(chip, *counts), 200, beside=use_flash)
    assert len(used_at) >= 4 and len(run.drawn_at) >= 4
    assert not any(send.start < at < send.end for send in run.sends for at in used_at)
