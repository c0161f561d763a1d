import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net.streams.ddp import Receiver
from net.streams.packets import PUSH, RGBW, TIMECODE, Recorder, ddp, hyperion, ledfx, numbered, xlights

COUNT = 1100  # three packets
pytestmark = pytest.mark.usefixtures("clock")


def frame(number, size=COUNT * 3):
    return bytes([number + 1]) * size


def received(packets, count=COUNT, **config):
    receiver = Receiver(Recorder(count), config)
    for packet in packets:
        receiver.read(packet)
    return receiver.pixels


def shown(*arguments, **config):
    return received(*arguments, **config).shown


def never_pushing(data, number):
    return [ddp(data[at : at + 1440], at, 0) for at in range(0, len(data), 1440)]


@pytest.mark.parametrize("sender", [ledfx, xlights, numbered, hyperion, never_pushing])
def test_each_frame_is_shown_once(sender):
    frames = [bytes((at + number) % 251 for at in range(COUNT * 3)) for number in range(20)]
    assert shown(packet for number, data in enumerate(frames) for packet in sender(data, number)) == frames


@pytest.mark.parametrize("sender", [ledfx, xlights, numbered, hyperion, never_pushing])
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


@pytest.mark.parametrize("target", [0, 1, 255])
@pytest.mark.parametrize(
    ("kind", "pixel"),
    [(kind, b"rgb") for kind in (0, 1, 3, 0x80, 0x08, 0x0A, 0x0D, 0x8B)]
    + [(kind, b"rgbw") for kind in (0x18, 0x1A, 0x1E, 0x9B)],
)
def test_each_way_to_say_8_bit_pixels_for_the_display_is_shown(kind, pixel, target):
    assert shown([ddp(pixel * 2, kind=kind, target=target)], 2) == [pixel * 2]


@pytest.mark.parametrize("numbers", ["none", "frames", "packets"])
@pytest.mark.parametrize("pushes_apart", [False, True])
@given(st.lists(st.lists(st.integers(0, 2), min_size=1, unique=True), min_size=1, max_size=20))
def test_packets_write_to_a_buffer_and_a_push_shows_it(numbers, pushes_apart, changes):
    packets, buffer, expected = [ddp(b"\0")], bytearray(3000), [bytes(3000)]
    count = 0
    for number, pieces in enumerate(changes):
        for piece in pieces:
            data = frame(number, 1000)
            buffer[piece * 1000 : piece * 1000 + 1000] = data
            sequence = {"none": 0, "frames": number % 15 + 1, "packets": count % 15 + 1}[numbers]
            packets.append(
                ddp(data, piece * 1000, PUSH * (piece == pieces[-1] and not pushes_apart), sequence)
            )
            count += 1
        packets += [ddp(b"")] * pushes_apart
        expected.append(bytes(buffer))
    assert shown(packets, 1000) == expected


@pytest.mark.parametrize("sender_starts_at", [900, 0, 899])
def test_the_first_channel_is_the_first_pixels_red(sender_starts_at):
    show = bytes(at % 251 for at in range(6000))
    packets = numbered(show[sender_starts_at:], 0, first=sender_starts_at)
    assert shown(packets, first_channel=901) == [show[900 : 900 + COUNT * 3]]


@pytest.mark.parametrize(
    ("packet", "config", "why"),
    [
        (ddp(b"abc", 900), {}, "channel 901, which is off the strip; see ddp.first_channel"),
        (ddp(b"abc"), {"first_channel": 4}, "channel 1, which is off the strip"),
        (ddp(b"abc", kind=0x13), {}, "type 0x13"),
        (ddp(b"abcdef", kind=0x0C), {}, "type 0x0C"),
        (ddp(b"abc", target=2), {}, "destination 2"),
        (ddp(b"abc", flags=0x80), {}, "version 3"),
        (ddp(bytes(1500))[:1472], {}, "1500 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_pixels_that_cannot_be_shown_take_no_strip_and_say_why(packet, config, why):
    pixels = received([packet], 300, **config)
    assert pixels.source is None and why in pixels.dropped[0]


def test_discovery_and_other_controllers_pushes_are_no_trouble():
    pixels = received([ddp(b"", flags=0x02, target=251), ddp(b"{}", target=250), ddp(b"", kind=0x80)])
    assert (pixels.source, pixels.dropped) == (None, [])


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


def test_when_every_frame_loses_a_packet_the_rest_still_shows(clock):
    receiver = Receiver(Recorder(COUNT), {})
    for number in range(20):
        clock.frozen_ms += 25
        for packet in numbered(frame(number), number)[:: 2 if number else 1]:
            receiver.read(packet)
    assert [data[0] for data in receiver.pixels.shown] == [1, *range(11, 21)]


@pytest.mark.parametrize("sender", [ledfx, xlights, numbered])
@given(lost=st.sets(st.integers(0, 15)), swapped=st.integers(0, 14))
def test_lost_and_swapped_packets_pass_and_tear_no_frame_if_the_numbers_tell_of_them(sender, lost, swapped):
    middle = [packet for number in range(1, 5) for packet in sender(frame(number), number)]
    middle[swapped : swapped + 2] = middle[swapped : swapped + 2][::-1]
    middle = [packet for at, packet in enumerate(middle) if at not in lost]
    ending = sender(frame(5), 5) + sender(frame(6), 6)
    result = shown(sender(frame(0), 0) + middle + ending)
    # From the others, a lost packet can look just like one that was left out as unchanged.
    assert sender is not numbered or all(len(set(data)) == 1 for data in result)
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
