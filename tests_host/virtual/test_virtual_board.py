"""The virtual board must refuse what the chip would, or passing on it means nothing."""

import numpy as np
import pytest

from firmware.led import parts
from tungsten.virtual import interpreter
from tungsten.virtual.board import esp32, hardware, machine, network, socket, time
from tungsten.virtual.waveform import Burst, Chain, OutOfSpec


@pytest.fixture
def announced():
    heard = []
    hardware.power_on({})
    hardware.fast, hardware.frozen_ms = True, 0
    hardware.announce = lambda name, value: heard.append(value) if name == "violation" else None
    yield heard
    hardware.power_on({})


def burst(zero=(300, 950), one=(750, 500), start_ns=0, bits="10" * 12):
    return Burst(4, start_ns, np.array([ns for bit in bits for ns in (one if bit == "1" else zero)]))


def test_the_leds_decode_pulses_and_need_their_reset():
    chain = Chain(parts.find("SKC6812RV", "part"), 1)
    assert chain.receive(burst()) == b"\xaa" * 3
    assert chain.receive(burst(start_ns=330_000, bits="1" * 24)) == b"\xff" * 3
    with pytest.raises(OutOfSpec, match="between frames"):
        chain.receive(burst(start_ns=600_000))


@pytest.mark.parametrize(
    ("pulses", "fault"),
    [
        ({"zero": (425, 825)}, "t0h of 425"),
        ({"zero": (300, 800)}, "period of 1100"),
        ({"one": (625, 625)}, "t1h of 625"),
        ({"one": (750, 25_000)}, "t1l of 25000"),
        ({"bits": "1" * 16}, "16 bits"),
    ],
)
def test_the_leds_reject_a_waveform_out_of_spec(pulses, fault):
    with pytest.raises(OutOfSpec, match=fault):
        Chain(parts.find("SKC6812RV", "part"), 1).receive(burst(**pulses))


def test_bitstream_truncates_to_ticks_and_takes_the_wire_s_time(announced):
    sent = []
    hardware.emit = lambda *record: sent.append(Burst.from_record(*record))
    machine.bitstream(
        machine.Pin(4, machine.Pin.OUT, machine.Pin.PULL_DOWN), 0, (320, 949, 750, 500), b"\x01" * 100
    )
    assert sent[0].durations[:2].tolist() == [300, 925]
    assert hardware.now_us() == pytest.approx(1000, abs=20)


def test_rmt_memory_uses_up_channels_and_bitstream_then_complains(announced):
    esp32.RMT(pin=machine.Pin(4), num_symbols=512)
    with pytest.raises(OSError):
        esp32.RMT(pin=machine.Pin(5))
    machine.bitstream(machine.Pin(5, machine.Pin.OUT, machine.Pin.PULL_DOWN), 0, (300, 950, 750, 500), b"\0")
    assert "bit-bangs" in announced[0]


def test_the_256th_timer_init_stops_the_clock(announced):
    timer = machine.Timer(0)
    for count in range(1, 257):
        assert announced == []
        hardware.frozen_ms = count
        timer.init(freq=60, callback=print)
        timer.deinit()
    hardware.frozen_ms = 5000
    assert time.ticks_ms() == 256 and "the clock has stopped" in announced[0]


def test_write_pulses_waits_for_the_last_send_and_takes_only_a_list(announced):
    channel = esp32.RMT(pin=machine.Pin(4), resolution_hz=1_000_000)
    channel.write_pulses([400, 600])
    assert hardware.now_us() == 0 and not channel.wait_done()
    channel.write_pulses((1, 1))
    assert hardware.now_us() >= 1000
    with pytest.raises(TypeError):
        channel.write_pulses(b"ab")


def test_pins_speeds_ticks_and_the_epoch_are_the_chip_s(announced):
    for refused in (lambda: machine.Pin(24), lambda: machine.Pin(34, machine.Pin.OUT)):
        with pytest.raises(ValueError):
            refused()
    hardware.settings |= {"chip": "esp32c3", "ticks_ms": 2**30 - 1}
    with pytest.raises(ValueError):
        machine.freq(240_000_000)
    hardware.frozen_ms = 2
    assert time.ticks_ms() == 1
    assert time.gmtime(0)[:3] == (2000, 1, 1) and time.mktime((2028, 3, 1, 0, 0, 0)) == 10287 * 86400


def test_connecting_twice_raises(announced):
    station = network.WLAN(network.STA_IF)
    station.active(True)
    station.connect("home")
    with pytest.raises(OSError):
        station.connect("home")
    station.disconnect()


def test_there_are_ten_sockets_and_they_reach_only_named_hosts(announced):
    opened = [socket.socket() for _ in range(10)]
    try:
        with pytest.raises(OSError, match="23"):
            socket.socket()
        with pytest.raises(OSError, match="118"):
            opened[0].connect(("127.0.0.1", 9))
        opened[1].bind(("0.0.0.0", 80))
        assert opened[1].real.getsockname()[0] == "127.0.0.1"
    finally:
        for sock in opened:
            sock.close()


def test_flash_access_in_flight_is_noticed_and_the_firmware_avoids_it(micropython_tree):
    script = """
from board import hardware
hardware.fast, hardware.frozen_ms = True, 0
hardware.announce = lambda name, value: print(name)
from firmware.store import files
from firmware.led.rmt import Driver
driver = Driver({"pulses": ((300, 950, 750, 500), 300), "count": 9, "order": "GRB", "pin": 4, "symbols": 64})
for use in (lambda: open("script.py").close(), lambda: __import__("heapq")):
    driver.send(bytearray(27))
    use()
    print("then")
for use in (lambda: files.read("script.py"), lambda: files.exists("script.py"), lambda: files.listing(".")):
    driver.send(bytearray(27))
    use()
"""
    said = interpreter.run(script, micropython_tree).split("then")
    assert ["violation" in part for part in said] == [True, True, False]


def test_an_idle_loop_wakes_only_on_the_tick(micropython_tree):
    script = """
import asyncio
from board import hardware, install
hardware.fast, hardware.frozen_ms = True, 0
hardware.booted_us += 60_000_000 - hardware.booted_us % 1000
install.idle_loop(lambda is_idle: None)
async def main():
    for ms in (4, 16):
        start = hardware.now_us()
        await asyncio.sleep_ms(ms)
        print((hardware.now_us() - start) // 1000)
asyncio.run(main())
"""
    assert interpreter.run(script, micropython_tree).split() == ["10", "20"]
