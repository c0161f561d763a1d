import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.config import memory, plan
from firmware.config.board import usual
from firmware.config.validate import parts_of, validate
from firmware.led.chips import CHIPS, pin_fault
from firmware.text.checks import Invalid
from tungsten.virtual.rig import Rig


def config_of(chip, counts, drivers=()):
    pins = [pin for pin in range(49) if not pin_fault(chip, pin)]
    outputs = [{"pin": pin, "part": "WS2812B", "count": count} for pin, count in zip(pins, counts)]
    for output, driver in zip(outputs, drivers):
        output["driver"] = driver
    return {"chip": chip, "max_milliamps": 100_000, "outputs": outputs}


def plans(*args):
    return plan.drivers(validate(config_of(*args)))


@pytest.fixture
def roomy(monkeypatch):
    """Takes memory out of the choice."""
    monkeypatch.setattr(memory, "ceiling", lambda board: 10**6)


def test_auto_takes_rmt_while_it_fits_and_says_why(monkeypatch):
    needed = memory.needed(validate(config_of("esp32", [300, 20])), usual("esp32"))
    monkeypatch.setattr(memory, "ceiling", lambda board: needed + 10_000)
    long, short = plans("esp32", [300, 20])
    assert (long["driver"], short["driver"]) == ("bitstream", "rmt")
    assert 20 * 24 * 12 <= short["bytes"] < 10_000
    assert "fit" in short["why"] and "spare" in long["why"]


@pytest.mark.parametrize(
    "chip, symbols", [("esp32", 512), ("esp32s2", 256), ("esp32s3", 384), ("esp32c3", 192)]
)
def test_a_lone_output_gets_the_whole_symbol_buffer(roomy, chip, symbols):
    assert plans(chip, [5])[0]["symbols"] == symbols


def test_a_channel_is_kept_for_bitstream(roomy):
    assert [each["driver"] for each in plans("esp32c3", [1, 2])] == ["rmt", "rmt"]
    chosen = plans("esp32c3", [1, 2, 3])
    assert [each["driver"] for each in chosen] == ["rmt", "bitstream", "bitstream"]
    assert "channel" in chosen[2]["why"]
    with pytest.raises(Invalid, match=r"outputs\[1\].driver: the esp32c3 has 2 RMT channels"):
        plans("esp32c3", [1, 2, 3], ["rmt", "rmt"])


@given(
    st.sampled_from(sorted(CHIPS)),
    st.lists(st.integers(1, 12), min_size=1, max_size=8),
    st.lists(st.sampled_from(["auto", "bitstream"]), max_size=8),
)
def test_every_plan_runs_on_its_chip(chip, counts, drivers):
    rig = Rig(config_of(chip, counts, drivers))
    rig.play({"color": "blue"})
    assert rig.step() == [bytes([0, 0, 255]) * count for count in counts]


@pytest.mark.parametrize("drivers", [["rmt"] * 3, ["bitstream"] * 3, ["bitstream", "rmt", "bitstream"]])
def test_the_wires_frame_rate_is_what_back_to_back_frames_reach(drivers):
    rig = Rig(config_of("esp32", [40, 60, 50], drivers))
    starts = []
    for _ in range(12):
        rig.step()
        starts.append(rig.bursts[-1].start_ns)
    reached = 8e9 / (starts[-1] - starts[-9])
    assert plan.wire_fps(rig.config, parts_of(rig.config)) == pytest.approx(reached, rel=0.02)
