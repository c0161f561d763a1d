import pytest

from firmware.color.cie import srgb_to_linear
from firmware.color.table import FULL
from net.streams.extreme_streams import COLORS, mix, mixers
from support.tools import require
from tungsten.machine_code import qemu
from tungsten.machine_code.assembler import ARCHITECTURES
from tungsten.machine_code.calls import recording

WIRE_STEP = FULL / 255
# A division is a call into MicroPython, which the count leaves out; this is its price on the stock firmware.
DIVISION = 14


@pytest.mark.parametrize("primaries", ["led", "srgb"])
def test_the_kernel_is_within_a_wire_step_of_the_mixer(primaries):
    for name, mixer in mixers(primaries).items():
        # Where some dies are nine times too weak, the others are left with fewer bits.
        allowed = WIRE_STEP * (2.5 if name.startswith("weak") else 1)
        for color, levels in zip(COLORS, mix(mixer, COLORS)):
            drive, reached = mixer.solve(color)
            assert max(levels) <= FULL
            if reached:
                assert levels == pytest.approx([FULL * level for level in drive], abs=allowed), name


def test_the_strongest_die_is_exactly_the_largest_input_and_saturated_colours_leave_w_dark():
    colors = [color for color in COLORS if max(color) > 10]
    for mixer in (*mixers("led").values(), *mixers("srgb").values()):
        for color, levels in zip(colors, mix(mixer, colors)):
            assert max(levels) == round(FULL * srgb_to_linear(max(color)))
            assert min(color) or levels[3] == 0


def test_the_leds_own_primaries_light_one_die():
    for mixer in mixers("led").values():
        assert mix(mixer, [(255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)]) == [
            [FULL, 0, 0, 0],
            [0, FULL, 0, 0],
            [0, 0, FULL, 0],
            [0, 0, 0, 0],
        ]


def test_one_white_die_is_outside_the_triangle():
    assert min(mixers("led")["amber"].white) < 0


def test_no_colour_costs_more_than_420_instructions():
    cpu = ARCHITECTURES["xtensa"]
    require(cpu.qemu[0])
    mixer = mixers("srgb")["SK6812MINIRGBW-WS"]
    with recording() as calls:
        mix(mixer, [COLORS[0]])
        for color in COLORS:
            mix(mixer, [COLORS[0], color])
    first, *counts = [count for _, count in qemu.count(cpu, calls)]
    costs = [
        count.instructions - first.instructions + DIVISION * (count.helpers.total() - first.helpers.total())
        for count in counts
    ]
    print("instructions a pixel:", min(costs), "to", max(costs), "; mean", sum(costs) // len(costs))
    assert max(costs) <= 420
