"""What `bitstream`, and `rmt` from a list, ask of the chip."""

import pytest

from firmware.chip import wire
from firmware.led import bitstream, rmt
from firmware.store import files
from tungsten.virtual.board import hardware, machine

TIMING_NS = (300, 950, 750, 500)


@pytest.fixture
def violations(monkeypatch):
    found = []
    hardware.power_on({})
    hardware.fast, hardware.frozen_ms = True, 0
    monkeypatch.setattr(hardware, "announce", lambda name, value: name == "violation" and found.append(value))
    monkeypatch.setattr(wire, "senders", [])
    monkeypatch.setattr(rmt, "senders", wire.senders)
    yield found
    hardware.power_on({})


@pytest.mark.parametrize("pull", [-1, machine.Pin.PULL_UP])
def test_the_board_complains_of_a_bitstream_pin_that_is_not_pulled_down(violations, pull):
    machine.bitstream(machine.Pin(4, machine.Pin.OUT, pull), 0, TIMING_NS, b"\0")
    assert violations == ["pin 4 floats just after each frame: it is not pulled down"]


def test_bitstream_pulls_its_pin_down(violations):
    driver = bitstream.Driver({"pin": 4, "pulses": (TIMING_NS, 300)})
    driver.send(bytearray(3))
    assert driver.pin.pull == machine.Pin.PULL_DOWN and violations == []


def test_waiting_for_the_longest_frame_never_times_out(violations):
    slowest = ((300, 4700, 750, 4250), 770)
    driver = rmt.Driver({"pin": 4, "pulses": slowest, "count": 4096, "order": "GRBW", "symbols": 64})
    answers = []
    wait_done = driver.channel.wait_done
    driver.channel.wait_done = lambda timeout: answers.append(wait_done(timeout=timeout)) or answers[-1]
    driver.send(bytearray(4096 * 4))
    files.settle()
    assert answers == [True] and hardware.now_us() > 650_000
