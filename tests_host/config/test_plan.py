import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.config import memory, plan
from firmware.config.board import Board, usual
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


def from_ram(chip, psram=True):
    return Board(chip, psram, False)


def plans(*args, board=None):
    return plan.drivers(validate(config_of(*args)), board)


def each(key, found):
    return [one.get(key) for one in found]


@pytest.mark.parametrize("chip", ["esp32", "esp32c3", "esp32s3"])
@pytest.mark.parametrize("count", [1, 300, 2000])
def test_on_a_pinned_image_auto_is_rmt_at_any_length(chip, count):
    assert each("driver", plans(chip, [count])) == ["rmt"]


@pytest.mark.parametrize(
    "chip, symbols", [("esp32", 512), ("esp32s2", 256), ("esp32s3", 384), ("esp32c3", 192), ("esp32c6", 192)]
)
def test_a_lone_output_gets_the_whole_symbol_buffer(chip, symbols):
    assert plans(chip, [5], ["rmt"])[0]["symbols"] == symbols


@pytest.mark.parametrize(
    "chip, outputs, lanes, symbols",
    [
        ("esp32", 2, [0, 1], [256, 256]),
        ("esp32", 3, [0, 1, 2], [192, 192, 128]),
        ("esp32", 4, [0, 1, 2, 3], [128] * 4),
        ("esp32", 8, [0, 1, 2, 3] * 2, [128] * 8),
        ("esp32s3", 3, [0, 1, 0], [144, 240, 144]),
        ("esp32c3", 3, [0, 0, 0], [192] * 3),
    ],
)
def test_outputs_share_out_every_block_and_queue_when_that_leaves_too_few(chip, outputs, lanes, symbols):
    found = plans(chip, [50] * outputs)
    assert (each("lane", found), each("symbols", found)) == (lanes, symbols)


def test_short_outputs_queue_beside_a_long_one_and_say_so():
    found = plans("esp32s3", [100, 400, 100, 100])
    assert each("lane", found) == [1, 0, 1, 1]
    assert "in turn with outputs 2, 3" in found[0]["why"] and "turn" not in found[1]["why"]


def test_fewer_send_at_once_when_their_refills_would_take_half_a_core(monkeypatch):
    monkeypatch.setattr(plan, "REFILL_INSTRUCTIONS_A_BIT", 25)
    found = plans("esp32", [50] * 4)
    assert max(each("lane", found)) == 2
    assert sum(plan.refill_share("esp32", symbols, 1250) for symbols in (192, 192, 128)) < 0.5


@pytest.mark.parametrize("chip, symbols", [("esp32", 448), ("esp32s3", 336), ("esp32c3", 144)])
def test_bitstream_is_left_one_block(chip, symbols):
    assert plans(chip, [5, 5], ["auto", "bitstream"])[0]["symbols"] == symbols


def test_only_a_busy_lane_gets_a_spare_buffer_and_it_never_costs_a_pixel():
    assert each("spare", plans("esp32", [300])) == [False]
    assert each("spare", plans("esp32c3", [300, 300])) == [False, True]
    assert each("spare", plans("esp32", [1024])) == [True]
    crowded = plans("esp32", [2000])[0]
    assert not crowded["spare"] and crowded["bytes"] < 2000 * 3 and "no room" in crowded["why"]


def test_from_ram_auto_takes_rmt_while_it_fits_and_says_why(monkeypatch):
    board = from_ram("esp32", psram=False)
    needed = memory.needed(validate(config_of("esp32", [300, 20])), board)
    monkeypatch.setattr(memory, "ceiling", lambda board: needed + 10_000)
    long, short = plans("esp32", [300, 20], board=board)
    assert (long["driver"], short["driver"]) == ("bitstream", "rmt")
    assert 20 * 24 * 12 <= short["bytes"] < 10_000
    assert "fit" in short["why"] and "spare" in long["why"]


def test_psram_makes_room_for_the_lists():
    assert each("driver", plans("esp32", [600, 600], board=from_ram("esp32"))) == ["rmt", "rmt"]
    assert each("driver", plans("esp32", [4096], board=from_ram("esp32"))) == ["bitstream"]


def test_from_ram_auto_keeps_every_buffer_safe():
    found = plans("esp32", [10] * 8, board=from_ram("esp32"))
    assert [one["symbols"] for one in found if one["driver"] == "rmt"] == [192, 128, 128]
    assert "channel" in found[-1]["why"]


def test_a_chip_with_no_pinned_image_refuses_more_lists_than_it_has_channels():
    with pytest.raises(Invalid, match=r"outputs\[1\].driver: the esp32c6 has 2 RMT channels"):
        plans("esp32c6", [1, 2, 3], ["rmt", "rmt"])


def test_a_config_that_queues_from_flash_still_lights_from_ram():
    found = plans("esp32c3", [1, 2, 3], ["rmt"] * 3, board=from_ram("esp32c3"))
    assert each("driver", found) == ["rmt", "bitstream", "bitstream"]


# From Espressif's technical reference manuals: cores, symbols in a block, and blocks that sending can use.
SILICON = {
    "esp32": (2, 64, 8),
    "esp32s2": (1, 64, 4),
    "esp32s3": (2, 48, 8),
    "esp32c3": (1, 48, 4),
    "esp32c6": (1, 48, 4),
}


@pytest.mark.parametrize("chip", SILICON)
@given(
    st.lists(
        st.tuples(
            st.integers(1, 500), st.sampled_from(["auto", "bitstream"]), st.sampled_from([1200, 1250, 1500])
        ),
        min_size=1,
        max_size=8,
    ),
    st.booleans(),
)
def test_every_plan_spends_all_the_blocks_and_keeps_refills_safe(chip, outputs, psram):
    counts, drivers, bit_times = zip(*outputs)
    raw = config_of(chip, counts, drivers)
    for output, bit_ns in zip(raw["outputs"], bit_times):
        output["bit_ns"] = bit_ns
    board = from_ram(chip) if psram else usual(chip)
    config = validate(raw)
    found = plan.drivers(config, board)

    cores, block, blocks = SILICON[chip]
    channels = {
        one.get("lane", -1 - at): one["symbols"] for at, one in enumerate(found) if one["driver"] == "rmt"
    }
    blocking = [block] * ("bitstream" in each("driver", found))
    if channels:
        assert sum(channels.values()) + sum(blocking) == block * blocks
        assert min(channels.values()) >= 128 and (cores == 2 or len(channels) == 1)
        assert (
            sum(plan.refill_share(chip, one, min(bit_times)) for one in [*channels.values(), *blocking]) < 0.5
        )
    if board.code_in_flash:
        assert each("driver", found) == [driver.replace("auto", "rmt") for driver in drivers]
    optional = [one["bytes"] - memory.LANES - memory.LANE_OUTPUT for one in found if one.get("spare")]
    optional += [one["bytes"] for one in found if "lane" not in one]
    assert sum(optional) <= max(memory.spare(config, board), 0)


@given(
    st.sampled_from(sorted(CHIPS)),
    st.lists(st.integers(1, 12), min_size=1, max_size=8),
    st.lists(st.sampled_from(["auto", "bitstream"]), max_size=8),
    st.sampled_from(["usual", "psram", "one core"]),
)
def test_every_plan_runs_on_its_chip_and_one_core_sends_one_output_at_a_time(chip, counts, drivers, kind):
    board = usual(chip) if kind == "usual" else from_ram(chip)
    board.one_core |= kind == "one core"
    rig = Rig(config_of(chip, counts, drivers), board=board)
    bursts = []
    for color, wire in (("blue", [0, 0, 255]), ("red", [0, 255, 0]), ("lime", [255, 0, 0])):
        rig.play({"color": color})
        assert rig.step() == [bytes(wire) * count for count in counts]
        bursts += rig.bursts
    if board.one_core:
        for first, second in itertools.pairwise(bursts):
            assert first.start_ns + first.durations[:-1].sum() <= second.start_ns


@pytest.mark.parametrize(
    "chip, drivers",
    [
        ("esp32", ["rmt"] * 3),
        ("esp32", ["bitstream"] * 3),
        ("esp32", ["bitstream", "rmt", "bitstream"]),
        ("esp32s3", ["rmt"] * 3),
        ("esp32c3", ["rmt"] * 3),
        ("esp32c3", ["rmt", "bitstream", "rmt"]),
    ],
)
def test_the_wires_frame_rate_is_what_back_to_back_frames_reach(chip, drivers):
    rig = Rig(config_of(chip, [40, 60, 50], drivers))
    starts = []
    for _ in range(12):
        rig.step()
        starts.append(rig.bursts[-1].start_ns)
    reached = 8e9 / (starts[-1] - starts[-9])
    assert plan.wire_fps(rig.config, parts_of(rig.config)) == pytest.approx(reached, rel=0.02)
