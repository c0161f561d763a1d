import functools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net.streams.sacn import Receiver
from net.streams.packets import Recorder, e131

pytestmark = pytest.mark.usefixtures("clock")


def receive(packets, count=1, universe=1, rgbw=False):
    receiver = Receiver(Recorder(count), {"universe": universe, "rgbw": rgbw})
    for packet in packets:
        receiver.read(packet)
    return receiver


def shown(*arguments, **options):
    return receive(*arguments, **options).pixels.shown


@functools.cache
def universe(number, level, sequence=None):
    return e131([level] * 512, number, level if sequence is None else sequence)


def levels(frames):
    """For each frame, the level of each universe."""
    return [tuple(frame[::510]) for frame in frames]


@pytest.mark.parametrize(("rgbw", "used", "size"), [(False, 510, 600), (True, 512, 800)])
def test_a_universe_holds_170_rgb_or_128_rgbw_pixels(rgbw, used, size):
    frames = shown([universe(7, 1), universe(8, 2)], 200, 7, rgbw)
    assert frames == [b"\1" * used + b"\2" * (size - used)]


def test_the_standards_window_drops_late_packets_and_allows_a_restart():
    numbers = [254, 255, 0, 0, 237, 236, 237]
    frames = shown(universe(1, at, number) for at, number in enumerate(numbers))
    assert levels(frames) == [(0,), (1,), (2,), (5,), (6,)]


def test_the_highest_priority_has_the_strip_until_it_falls_silent(clock):
    receiver = receive(
        [
            e131(b"low", priority=50),
            e131(b"tie", sender=2, priority=50),
            e131(b"top", sender=3, priority=51),
            e131(b"low", sequence=1, priority=50),
        ]
    )
    clock.frozen_ms += 2501
    receiver.read(e131(b"now", sequence=2, priority=50))
    assert receiver.pixels.shown == [b"low", b"top", b"now"]


def goodbye(sender, sequence, number=1):
    return e131(b"bye", number, sequence, sender, streamTerminated=True)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("priority", [50, 100])
def test_when_one_of_two_senders_terminates_the_other_takes_over(order, priority):
    two = [e131(b"one"), e131(b"two", sender=2, priority=priority)][::order]
    receiver = receive([*two, goodbye(1, 1), goodbye(1, 2), goodbye(1, 3)])
    assert receiver.pixels.source
    receiver.read(e131(b"new", sequence=1, sender=2, priority=priority))
    assert receiver.pixels.shown[-1] == b"new"
    receiver.read(goodbye(2, 2))
    assert receiver.pixels.source is None


def test_a_lower_sender_that_has_terminated_or_fallen_silent_is_not_waited_for(clock):
    receiver = receive([e131(b"top", priority=200), *[e131(b"low", sender=who) for who in (2, 3, 4)]])
    receiver.read(goodbye(4, 1))
    clock.frozen_ms += 2000
    receiver.read(e131(b"top", sequence=1, priority=200))
    clock.frozen_ms += 501
    receiver.read(goodbye(1, 2))
    assert receiver.pixels.source is None


def test_the_other_sender_takes_over_every_universe_in_one_frame():
    def frame(level, sender, priority):
        return [e131([level] * 510, number, level, sender, priority=priority) for number in (1, 2)]

    packets = frame(1, 1, 150) + frame(2, 2, 100) + [goodbye(1, 2, 1), goodbye(1, 2, 2)] + frame(3, 2, 100)
    assert levels(shown(packets, 200)) == [(1, 1), (3, 3)]


def test_only_the_senders_own_termination_hands_back_and_its_data_is_not_shown():
    receiver = receive([e131(b"abc"), e131(b"xyz", sender=2, priority=200, streamTerminated=True)])
    assert receiver.pixels.source
    for sequence in (1, 2, 3):
        receiver.read(e131(b"xyz", sequence=sequence, streamTerminated=True))
    assert (receiver.pixels.source, receiver.pixels.shown) == (None, [b"abc"])


@pytest.mark.parametrize(
    "packet",
    [
        b"",
        e131(b"abc")[:125],
        e131(b"abc")[:-1],
        e131(b"abc", 2),
        e131(b"abc", previewData=True),
        e131(b"abc", dmxStartCode=0xDD),
        *[e131(b"abc")[:at] + b"\xff" + e131(b"abc")[at + 1 :] for at in (1, 4, 21, 43, 108, 117, 118, 123)],
    ],
    ids=lambda packet: "",
)
def test_what_is_not_levels_for_our_universes_is_ignored(packet):
    assert receive([packet]).pixels.source is None


def test_levels_that_cannot_be_shown_say_why():
    packets = [e131(b"abc", 7), e131(b"abc", previewData=True), e131(b"abc")[:-1]]
    reasons = receive([*packets, e131(b"abc", dmxStartCode=0xDD)]).pixels.dropped
    for why, words in zip(reasons, ("universe 7, which is off", "preview", "512 levels"), strict=True):
        assert words in why


def test_a_sender_of_fewer_universes_is_shown_from_its_second_frame():
    assert levels(shown([universe(1, level) for level in (1, 2, 3)], 200)) == [(2, 0), (3, 0)]


def test_universes_may_come_in_falling_order():
    packets = [universe(number, level) for level in (1, 2) for number in (2, 1)]
    assert levels(shown(packets, 200)) == [(1, 1), (2, 2)]


def test_a_universe_that_is_sent_only_when_it_changes_is_not_waited_for():
    packets = [universe(1, 1), universe(2, 1, 100), universe(1, 2), universe(1, 3), universe(2, 1, 101)]
    packets += [universe(1, level) for level in (4, 5, 6)]
    for level in (7, 8, 9, 10):
        packets += [universe(1, level), universe(2, level, 95 + level)]
    frames = levels(shown(packets, 200))
    assert {(4, 1), (5, 1), (6, 1)} <= set(frames)
    assert frames[-2:] == [(9, 9), (10, 10)]


@given(st.sets(st.integers(3, 17)))
def test_lost_packets_never_show_a_torn_frame(lost):
    packets = [universe(number, level) for level in range(1, 9) for number in (1, 2, 3)]
    frames = levels(shown([packet for at, packet in enumerate(packets) if at not in lost], 400))
    assert all(len(set(frame)) == 1 for frame in frames)
    assert frames[-1] == (8, 8, 8)


@given(st.lists(st.tuples(st.integers(0, 130), st.binary(max_size=4), st.integers(0, 700))))
def test_no_packets_stop_a_later_good_frame(clock, damage):
    good = e131(b"abc")
    receiver = receive(
        (good[:at] + junk + good[at + len(junk) :] + bytes(99))[:size] for at, junk, size in damage
    )
    clock.frozen_ms += 2501
    receiver.read(e131(b"xyz"))
    assert receiver.pixels.shown[-1] == b"xyz"
