import pytest

from firmware.net.streams.pixels import Pixels
from firmware.text.checks import Invalid
from tungsten.virtual.rig import Rig

OUTPUTS = [{"pin": pin, "part": "SK6812MINIRGBW-WS", "count": 7} for pin in (4, 5)]
BLACK, RED, BLUE = bytes(4), b"\0\xff\0\0", b"\0\0\xff\0"


@pytest.fixture
def rig():
    rig = Rig({"max_milliamps": 100_000, "dither": False, "outputs": OUTPUTS})
    rig.play({"color": [0, 0, 255, 0]})
    rig.step(20)
    rig.pixels = Pixels(rig.director)
    return rig


def painted(rig, *runs):
    for run in runs:
        rig.pixels.paint(*run)
    rig.pixels.show_painting()
    return b"".join(rig.step(20))


def test_runs_of_both_kinds_cross_outputs_start_from_black_and_add_up(rig):
    first = painted(rig, (1, 8, b"\xff\0\0"), (12, 99, b"\1\2\3\4"))
    assert first == BLACK + RED * 8 + BLACK * 3 + b"\2\1\3\4" * 2
    assert painted(rig, (0, 1, b"\0\0\xff\0"), (14, 1, b"\xff\0\0")) == BLUE + first[4:]


def test_a_painting_is_switched_and_dimmed_as_a_look_is(rig):
    def at_half():
        rig.command({"on": True, "brightness": 128, "transition_ms": 0})
        return list(b"".join(rig.step(20)))

    rig.play({"color": [255, 220, 180]})
    look = at_half()
    painted(rig, (0, 3, bytes([255, 220, 180])))
    rig.command({"on": False, "transition_ms": 0})
    assert not any(b"".join(rig.step(20)))
    assert at_half() == pytest.approx(look[:12] + [0] * 44, abs=1)


def test_a_look_ends_a_painting_and_the_next_starts_from_black(rig):
    painted(rig, (0, 14, b"\xff\0\0"))
    rig.command({"color": [0, 0, 255, 0], "transition_ms": 0})
    assert rig.step(20) == [BLUE * 7] * 2
    assert painted(rig, (0, 1, b"\xff\0\0")) == RED + BLACK * 13


def test_painting_is_refused_while_a_stream_has_the_strip(rig):
    rig.pixels.source = object()
    with pytest.raises(Invalid, match="a stream has the strip") as refusal:
        rig.pixels.paint(0, 1, b"abc")
    assert refusal.value.status == 409
