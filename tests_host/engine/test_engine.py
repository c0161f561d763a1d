import numpy as np
import pytest

from firmware.text import report
from firmware.text.checks import Invalid
from tungsten.virtual import interpreter
from tungsten.virtual.rig import Rig

RED, GREEN, BLUE = [255, 0, 0, 0], [0, 255, 0, 0], [0, 0, 255, 0]


def config(count=8, **more):
    return {
        "max_milliamps": 50000,
        "outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "count": count}],
        **more,
    }


def drive(rig, ms=0):
    return rig.strips[0].drive(rig.step(ms)[0]).astype(int)


def test_eight_outputs_of_different_parts_each_get_their_own_bytes():
    parts = (
        "SK6812MINIRGBW-WS SK6812MINIRGBW-BW SK5812 SK6805E SKC6812RV SK6851N WS2812B SK6812RGBW-NW".split()
    )
    pins = (2, 4, 5, 12, 13, 14, 15, 18)
    outputs = [{"pin": pin, "part": part, "count": 3 + at} for at, (pin, part) in enumerate(zip(pins, parts))]
    together = Rig({"max_milliamps": 9000, "outputs": outputs})
    together.play({"color": "3500K"})
    for output, wire in zip(outputs, together.step()):
        alone = Rig({"max_milliamps": 9000, "outputs": [output]})
        alone.play({"color": "3500K"})
        assert wire == alone.step()[0]
        assert max(wire) == 255


def test_order_and_reverse_change_only_where_the_bytes_go():
    plain = Rig(config(dither=False))
    turned = config(dither=False)
    turned["outputs"][0] |= {"order": "wbrg", "reverse": True}
    other = Rig(turned)
    for rig in (plain, other):
        rig.play({"effect": "rainbow"})
    grbw = np.frombuffer(plain.step()[0], np.uint8).reshape(-1, 4)
    assert other.step()[0] == grbw[::-1, ::-1].tobytes()


def test_zones_have_their_own_looks_and_the_rest_plays_the_scene():
    rig = Rig(config(zones={"Left": {"count": 2}, "right": {"start": 5}}))
    rig.play({"color": GREEN, "zones": {"left": {"color": RED}, "right": {"color": BLUE}}})
    assert drive(rig).tolist() == [RED] * 2 + [GREEN] * 3 + [BLUE] * 3
    rig.command({"zones": {"left": None}, "transition_ms": 0})
    assert drive(rig).tolist() == [GREEN] * 5 + [BLUE] * 3


def test_a_reversed_zone_is_the_mirror_of_a_plain_one():
    zones = {"a": {"count": 4}, "b": {"start": 4, "reverse": True}}
    rig = Rig(config(zones=zones, dither=False))
    rig.play({"zones": {"a": {"effect": "rainbow"}, "b": {"effect": "rainbow"}}})
    pixels = drive(rig, 700)
    assert pixels[:4].tolist() == pixels[:3:-1].tolist() != pixels[4:].tolist()


def test_a_cross_fade_is_halfway_in_light_at_half_time():
    rig = Rig(config())
    rig.play({"color": RED})
    rig.step()
    rig.command({"color": BLUE, "transition_ms": 1000})
    assert drive(rig).tolist() == [RED] * 8
    assert drive(rig, 500).mean(axis=0).tolist() == [127.5, 0, 127.5, 0]
    assert drive(rig, 500).tolist() == [BLUE] * 8


@pytest.mark.parametrize("commands", [1, 3])
def test_an_interrupted_fade_goes_on_from_what_is_showing(commands):
    rig = Rig(config())
    rig.play({"effect": "rainbow"})
    rig.step()
    rig.command({"effect": "solid", "color": BLUE, "brightness": 120, "transition_ms": 1000})
    showing = drive(rig, 400)
    for color in [RED, BLUE, GREEN][-commands:]:
        rig.command({"color": color, "brightness": 255, "transition_ms": 1000})
    assert drive(rig).tolist() == showing.tolist()
    assert drive(rig, 1000).tolist() == [GREEN] * 8


def test_a_fade_starts_from_a_picture_that_was_first_drawn_during_its_command(monkeypatch):
    rig = Rig(config())
    rig.play({"effect": "solid", "color": RED})
    rig.step()
    rig.command({"color": BLUE, "transition_ms": 0})
    with monkeypatch.context() as meanwhile:
        meanwhile.setattr("firmware.engine.picture.keep_up", rig.engine.step)
        rig.command({"color": GREEN, "transition_ms": 1000})
    assert drive(rig).tolist() == [BLUE] * 8
    assert drive(rig, 1000).tolist() == [GREEN] * 8


def test_the_outgoing_effect_keeps_moving_during_a_fade():
    fading, alone = Rig(config(60)), Rig(config(60))
    for rig in (fading, alone):
        rig.play({"effect": "comet"})
        rig.step()
    fading.command({"effect": "solid", "color": "black", "transition_ms": 2000})
    assert np.abs(drive(fading, 1000) - drive(alone, 1000) / 2).max() <= 1.5


def test_a_late_frame_does_not_slow_the_animation():
    steady, late = Rig(config()), Rig(config())
    for rig in (steady, late):
        rig.play({"effect": "rainbow", "speed": 37})
    for _ in range(300):
        steady.step(7)
    assert late.step(2100) == steady.wire


def test_a_new_colour_does_not_restart_the_effect():
    changed, unchanged = Rig(config(60)), Rig(config(60))
    changed.play({"effect": "comet", "color": RED})
    unchanged.play({"effect": "comet", "color": BLUE})
    changed.step(1234)
    changed.command({"color": BLUE, "transition_ms": 0})
    assert changed.step(100) == unchanged.step(1334)


def test_the_tick_counter_can_wrap_in_the_middle_of_a_fade():
    wrapping, plain = Rig(config(), ticks_ms=2**30 - 300), Rig(config())
    for rig in (wrapping, plain):
        rig.play({"effect": "rainbow"})
        rig.step()
        rig.command({"effect": "comet", "brightness": 90, "transition_ms": 600})
    for _ in range(20):
        assert wrapping.step(40) == plain.step(40)


@pytest.mark.parametrize(
    ("scene", "moves"),
    [
        ({}, False),
        ({"effect": "comet"}, True),
        ({"effect": "comet", "speed": 0}, False),
        ({"effect": "comet", "on": False}, False),
    ],
)
def test_the_engine_rests_when_nothing_will_change(scene, moves):
    rig = Rig(config())
    rig.play(scene)
    rig.step(10)
    assert rig.busy == moves


def test_an_effect_that_raises_becomes_a_steady_light_and_is_reported(tmp_path):
    (tmp_path / "faulty.py").write_text(
        "def draw(canvas):\n    canvas.fill(canvas.color, 1 // (16384 - canvas.progress(1000)))\n"
    )
    rig = Rig(config(zones={"end": {"start": 6}}), effects=tmp_path)
    rig.play({"effect": "faulty", "color": RED, "zones": {"end": {"effect": "rainbow"}}})
    rig.step()
    first, second = drive(rig, 1500), drive(rig, 500)
    assert first[:6].tolist() == second[:6].tolist() == [RED] * 6
    assert first[6:].tolist() != second[6:].tolist()
    assert (
        "faulty" in report.last_error
        and "ZeroDivisionError" in report.last_error
        and "line 2" in report.last_error
    )


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ({"effect": "commet"}, ["effect:", "did you mean comet"]),
        ({"color": "red", "brightness": 300}, ["brightness:", "255"]),
        ({"effect": "comet", "tail": 0}, ["tail:", "nearest is 1"]),
        ({"brightnes": 3}, ["brightnes:", "did you mean brightness"]),
        ({"zones": {"nowhere": {}}}, ["zones:", "nowhere"]),
        ({"layers": [{"effect": "comet", "blend": "mix"}]}, ["layers[0].blend:"]),
        ({"effect": "rainbow", "palette": [[50, "red"], [10, "blue"]]}, ["palette[1][0]:"]),
    ],
)
def test_a_bad_command_names_its_field_and_changes_nothing(command, words):
    rig = Rig(config())
    rig.play({"color": GREEN})
    state = rig.director.snapshot()
    with pytest.raises(Invalid) as refusal:
        rig.command(command)
    assert all(word in str(refusal.value) for word in words)
    assert rig.director.snapshot() == state
    assert drive(rig, 500).tolist() == [GREEN] * 8


BUSY = {
    "max_milliamps": 300,
    "fps": 120,
    "outputs": [
        {"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 30, "driver": "rmt"},
        {"pin": 5, "part": "WS2812B", "count": 40, "driver": "bitstream", "reverse": True},
    ],
    "zones": {"end": {"start": 20, "reverse": True}},
}
BUSY_SCENES = [
    {
        "effect": "rainbow",
        "zones": {"end": {"effect": "candle"}},
        "layers": [{"effect": "comet", "blend": "alpha"}],
    },
    {"effect": "breathe", "brightness": 90, "transition_ms": 2000},
]


def test_micropython_makes_the_same_frames_with_the_heap_locked(micropython_tree):
    printed = interpreter.run(
        f"""
import micropython
from board import hardware
hardware.fast, hardware.frozen_ms = True, 0
from firmware.config.validate import parts_of, validate
from firmware.engine.assemble import make_engine
from firmware.control.director import Director
config = validate({BUSY!r})
engine = make_engine(config, parts_of(config))
director = Director(engine)
for scene in {BUSY_SCENES!r}:
    director.command(scene)
    engine.step()
    micropython.heap_lock()
    for _ in range(100):
        hardware.frozen_ms += 8
        engine.step()
    micropython.heap_unlock()
    print(*[output.wire.hex() for output in engine.outputs])
""",
        micropython_tree,
    )
    rig = Rig(BUSY)
    expected = []
    for scene in BUSY_SCENES:
        rig.command(scene)
        rig.step()
        for _ in range(100):
            rig.step(8)
        expected.append(" ".join(wire.hex() for wire in rig.wire))
    assert printed.splitlines() == expected


def test_the_running_firmware_makes_no_garbage(simulator):
    board = simulator(BUSY | {"wifi": {"ssid": "home"}})
    board.client.post("/api/state", BUSY_SCENES[0])
    board.order("hurry", 5000)  # past the fade, the join and the saving of the state
    before = board.chains[4].frames
    assert board.order("garbage", 1200) == 0
    assert board.chains[4].frames > before + 10


def test_the_timer_paces_frames_and_a_still_scene_is_sent_once_a_second(simulator):
    board = simulator()
    starts = []
    board.on_frame = lambda burst, wire: starts.append(burst.start_ns / 1e6)
    for effect, period in (("rainbow", 1000 / 60), ("solid", 1000)):
        board.client.post("/api/state", {"effect": effect, "transition_ms": 0})
        board.order("hurry", 3000)
        starts.clear()
        board.order("hurry", 6000)
        assert np.median(np.diff(starts)) == pytest.approx(period, rel=0.03)
