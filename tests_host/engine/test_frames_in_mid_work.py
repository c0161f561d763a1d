"""The real pacer, called on by work that does not await. Times are by the virtual clock."""

import itertools

import pytest

from firmware.chip import wire
from firmware.engine import pacer
from support.paced import Paced
from tungsten.bench import workloads
from tungsten.virtual.board import hardware
from tungsten.virtual.cpython import asyncio
from tungsten.virtual.rig import Rig

STEP_US = 250
WIRE_US = 12_300


def spend(us):
    hardware.skipped_us += us
    hardware.frozen_ms = hardware.now_us() // 1000
    hardware.run_timers()


def work(us):
    for _ in range(us // STEP_US):
        spend(STEP_US)
        wire.keep_up()


def beside(act, after_ms=40, drawing_us=1000):
    """When each frame started, while `act` ran once."""

    async def once():
        await asyncio.sleep_ms(after_ms)
        act()

    run = Paced(Rig(workloads.config(workloads.PIXELS, driver="rmt")), 200, drawing_us, once)
    return [send.start for send in run.sends]


def longest_gap_ms(starts):
    return max(second - first for first, second in itertools.pairwise(starts)) / 1000


def test_frames_go_on_through_long_work():
    assert longest_gap_ms(beside(lambda: work(100_000))) < 18


def test_but_not_from_so_deep_that_an_effect_could_run_out_of_stack(monkeypatch):
    monkeypatch.setattr(pacer, "stack_use", lambda: 12_000)
    assert longest_gap_ms(beside(lambda: (work(100_000), wire.settle(for_long=True)))) > 100


def test_an_effect_that_uses_the_flash_does_not_start_a_frame_inside_its_own():
    depth = deepest = 0

    def draw():
        nonlocal depth, deepest
        depth += 1
        deepest = max(depth, deepest)
        spend(20_000)
        wire.keep_up()
        wire.settle(for_long=True)
        depth -= 1
        return 0

    assert len(beside(lambda: None, drawing_us=draw)) > 3 and deepest == 1


@pytest.mark.parametrize("into_a_frame_us", range(0, 17_000, 2000))
def test_a_new_picture_finds_the_wire_free_soon_wherever_in_a_frame_it_was_begun(into_a_frame_us):
    times = []

    def command():
        work(into_a_frame_us)
        times.append(hardware.now_us())
        wire.make_way()
        work(7000)
        times.append(hardware.now_us())
        wire.pacer.wake()

    starts = beside(command)
    begun, ready = times
    assert min(start for start in starts if start > ready) - begun < WIRE_US + 2500
    assert longest_gap_ms(starts) < 22


@pytest.mark.parametrize("into_a_frame_us", range(0, 17_000, 2000))
def test_a_long_flash_access_gets_a_whole_pause_between_frames(into_a_frame_us):
    def save():
        work(into_a_frame_us)
        wire.settle()
        spend(1800)
        wire.settle(for_long=True)
        spend(10_000)

    assert longest_gap_ms(beside(save)) < 25
