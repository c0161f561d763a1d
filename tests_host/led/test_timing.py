import pytest

from firmware.config import plan
from firmware.config.validate import parts_of, validate
from firmware.led import parts, timing
from firmware.text.checks import Invalid
from support.sheets import OPSCO, one_output
from tungsten.virtual.rig import Rig

# Shortest and longest T0H, T0L, T1H and T1L, in ns.
LIMITS = {
    **{name: (sheet.t0h[::2], (800, 20000), sheet.t1h[::2], (200, 20000)) for name, sheet in OPSCO.items()},
    **{
        f"SK6812RGBW-{white}": ((150, 450), (750, 1050), (450, 750), (450, 750))
        for white in ("BW", "NW", "WS")
    },
    "WS2812B": ((250, 550), (700, 1000), (650, 950), (300, 600)),
}


@pytest.mark.parametrize("name", parts.names())
def test_every_bit_time_is_in_spec_after_rounding(name):
    part = parts.find(name, "part")
    for bit_ns in range(1200, 5001 if name in OPSCO else 1501, 5):
        pulses = timing.pulses(part, bit_ns)
        assert all(ns % 25 == 0 and low <= ns <= high for ns, (low, high) in zip(pulses, LIMITS[name]))
        assert bit_ns <= sum(pulses[:2]) == sum(pulses[2:]) < bit_ns + 25


@pytest.mark.parametrize("driver", ["rmt", "bitstream"])
@pytest.mark.parametrize("bit_ns", [None, 1200])
@pytest.mark.parametrize("name", parts.names())
def test_the_waveform_is_in_spec_with_a_gap_between_frames(name, bit_ns, driver):
    rig = Rig(one_output(name, count=2, driver=driver, bit_ns=bit_ns))
    rig.play({"color": [0, 0b01010101, 0, 0]})
    rig.step()
    (first,) = rig.bursts
    assert all(low <= ns <= high for ns, (low, high) in zip(first.durations[:4], LIMITS[name]))
    assert first.durations[:4].sum() == 2 * (bit_ns or 1250)
    rig.step()
    assert rig.bursts[0].start_ns - first.start_ns - first.durations[:-1].sum() >= 280_000


@pytest.mark.parametrize("bit_ns", [1200, 1225, 1250])
@pytest.mark.parametrize("name", parts.names())
def test_a_c6_s_bitstream_loses_nothing_to_its_50_ns_tick(name, bit_ns):
    """It truncates each time to a tick, which would take a bit of 325 + 875 ns under the sheets' 1,200."""
    rig = Rig(one_output(name, count=2, bit_ns=bit_ns) | {"chip": "esp32c6"})
    rig.play({"color": [0, 0b01010101, 0, 0]})
    rig.step()
    pulses = rig.bursts[0].durations[:4]
    assert all(ns % 50 == 0 and low <= ns <= high for ns, (low, high) in zip(pulses, LIMITS[name]))
    assert pulses[:2].sum() == pulses[2:].sum() == (1200 if bit_ns == 1200 else 1250)


def test_highs_are_the_sheets_typical_ones():
    assert timing.pulses(parts.find("SK6851N", "part"), 1250) == (300, 950, 900, 350)
    assert timing.pulses(parts.find("SK6805E", "part"), 1200) == (325, 875, 650, 550)


@pytest.mark.parametrize("name, bit_ns, nearest", [("SK5812", 1100, 1200), ("WS2812B", 1700, 1550)])
def test_a_bit_time_out_of_spec_is_refused(name, bit_ns, nearest):
    with pytest.raises(Invalid, match=rf"outputs\[0\].bit_ns: .* the nearest is {nearest}$"):
        validate(one_output(name, bit_ns=bit_ns))


@pytest.mark.parametrize("name, fps", [("SK5812", 33.6), ("SK6812MINIRGBW-WS", 25.2)])
def test_1024_pixels_reach_30_frames_only_at_24_bits(name, fps):
    config = validate(one_output(name, count=1024, bit_ns=1200))
    assert plan.wire_fps(config, parts_of(config)) == pytest.approx(fps, abs=0.1)
