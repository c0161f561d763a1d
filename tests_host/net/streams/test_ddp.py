import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net.streams.ddp import Receiver
from net.streams.packets import PUSH, RGBW, TIMECODE, Recorder, ddp, ledfx, xlights

COUNT = 1100  # three packets
pytestmark = pytest.mark.usefixtures("clock")


def frame(number, size=COUNT * 3):
    return bytes([number + 1]) * size


def shown(packets, count=COUNT, rgbw=False):
    pixels = Recorder(count)
    receiver = Receiver(pixels, {"rgbw": rgbw})
    for packet in packets:
        receiver.read(packet)
    return pixels.shown


def never_pushing(data, number):
    return [ddp(data[at : at + 1440], at, 0) for at in range(0, len(data), 1440)]


@pytest.mark.parametrize("sender", [ledfx, xlights, never_pushing])
def test_each_frame_is_shown_once(sender):
    frames = [bytes((at + number) % 251 for at in range(COUNT * 3)) for number in range(20)]
    assert shown(packet for number, data in enumerate(frames) for packet in sender(data, number)) == frames


@pytest.mark.parametrize("sender", [ledfx, xlights, never_pushing])
@pytest.mark.parametrize("pixels", [600, 1500])
def test_a_sender_with_fewer_or_more_pixels_is_padded_or_cut(sender, pixels):
    result = shown(packet for number in range(4) for packet in sender(frame(number, pixels * 3), number))
    assert result[:3] == [
        frame(number, pixels * 3).ljust(COUNT * 3, b"\0")[: COUNT * 3] for number in range(3)
    ]


def test_xlights_rgbw_needs_the_config_and_may_split_a_pixel():
    data = bytes(at % 251 for at in range(COUNT * 4))
    assert shown(xlights(data, 0), rgbw=True) == [data]


def test_a_packets_own_type_outranks_the_config():
    assert shown([ddp(b"abcd", kind=RGBW), ddp(b"xyz")], 1) == [b"abcd", b"xyz"]
    assert shown([ddp(b"xyz")], 1, rgbw=True) == [b"xyz"]


def test_a_timecode_is_skipped():
    assert shown([ddp(b"abc", flags=PUSH | TIMECODE)], 1) == [b"abc"]


def test_once_a_sender_has_pushed_a_frame_waits_for_its_push():
    assert shown([ddp(b"abc"), ddp(b"def", flags=0)], 1) == [b"abc"]


def test_an_overtaken_frame_is_dropped_but_a_restarted_count_is_not(clock):
    pixels = Recorder(1)
    receiver = Receiver(pixels, {"rgbw": False})
    for sequence in (14, 1, 15, 2):
        receiver.read(ddp(frame(sequence, 3), sequence=sequence))
    clock.frozen_ms += 100
    receiver.read(ddp(frame(99, 3), sequence=1))
    assert pixels.shown == [frame(number, 3) for number in (14, 1, 2, 99)]


@pytest.mark.parametrize(
    "packet",
    [
        b"",
        ddp(b"abc")[:9],
        ddp(b"abc")[:-1],
        ddp(b""),
        ddp(b"abc", offset=2**32 - 1),
        ddp(b"abc", flags=0x02 | PUSH),
        ddp(b"abc", flags=0x04 | PUSH),
        ddp(b"abc", flags=0x08 | PUSH),
        ddp(b"abc", flags=0x80 | PUSH),
        ddp(b"abc", target=250),
        ddp(b"abcdef", kind=0x0C),
    ],
)
def test_what_is_not_pixels_for_the_display_is_ignored(packet):
    assert shown([packet, ddp(b"xyz")], 1) == [b"xyz"]


@pytest.mark.parametrize("sender", [ledfx, xlights])
@given(lost=st.sets(st.integers(0, 15)), swapped=st.integers(0, 14))
def test_lost_and_swapped_packets_never_show_a_torn_frame(sender, lost, swapped):
    middle = [packet for number in range(1, 5) for packet in sender(frame(number), number)]
    middle[swapped : swapped + 2] = middle[swapped : swapped + 2][::-1]
    middle = [packet for at, packet in enumerate(middle) if at not in lost]
    ending = sender(frame(5), 5) + sender(frame(6), 6)
    result = shown(sender(frame(0), 0) + middle + ending)
    assert all(len(set(data)) == 1 for data in result)
    assert result[-1] == frame(6)


headed = st.builds(
    ddp,
    st.binary(max_size=40),
    st.sampled_from([0, 1, 3, 12, 30, 2**31, 2**32 - 1]),
    st.sampled_from([0, PUSH, TIMECODE, 0xFF]),
    st.integers(0, 255),
    st.sampled_from([0, 1, 0x0B, RGBW, 0xFF]),
)


@given(st.lists(st.binary(max_size=30) | headed))
def test_no_packets_stop_the_next_good_frame(packets):
    assert shown([*packets, ddp(frame(7, 30))], 10)[-1] == frame(7, 30)
