"""Live pixels into the whole firmware, over real sockets."""

import random
import socket
import time

import pytest
import sacn

from firmware.config.validate import validate
from firmware.text.checks import Invalid
from net.streams.packets import RGBW, ddp, e131, ledfx, xlights
from support.waiting import eventually
from tungsten.virtual.ports import free_port

STRIP = {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 8}
BLUE = {"state.json": {"color": [0, 0, 255, 0]}}
RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL = b"\0\xff\0\0", b"\xff\0\0\0", b"\0\0\xff\0"


def free_udp_ports():
    return {"ddp": free_port(), "sacn": free_port()}


@pytest.fixture
def start(simulator):
    with socket.socket(type=socket.SOCK_DGRAM) as sock:

        def start(*outputs, **more):
            ports = free_udp_ports()
            config = {"max_milliamps": 100_000, "outputs": outputs or [STRIP], **more}
            board = simulator(config | {name: {"port": port} for name, port in ports.items()}, BLUE)
            board.client.get("/api/status")  # by now the sockets are bound

            def send(*packets, to="ddp"):
                for packet in packets:
                    sock.sendto(packet, ("127.0.0.1", ports[to]))

            board.send, board.ports = send, ports
            return board

        yield start


def keep_sending(board, packets, wire, **options):
    """Send until the first output shows `wire`, as a real sender would: UDP may lose any one packet."""
    eventually(lambda: board.wire[0] == wire or board.send(*packets, **options))


def test_a_stream_takes_over_and_hands_back_to_the_latest_scene_after_silence(start):
    board = start()
    eventually(lambda: board.wire == [BLUE_PIXEL * 8])
    keep_sending(board, [ddp(b"\xff\0\0" * 4)], RED_PIXEL * 4 + bytes(16))
    board.client.post("/api/state", {"color": [0, 255, 0, 0]})
    sent_at = time.monotonic()
    board.send(ddp(b"\xff\0\0" * 4))
    # Rubbish does not keep a stream alive.
    eventually(lambda: board.wire == [GREEN_PIXEL * 8] or board.send(b"rubbish, but long enough"))
    assert time.monotonic() - sent_at > 2.49
    assert not board.client.get("/api/status")["streaming"]


def test_streamed_white_is_the_mixers_white_on_each_output_and_rgbw_is_untouched(start):
    board = start(STRIP, {"pin": 5, "part": "WS2812B", "count": 2}, dither=False)
    board.client.post("/api/state", {"color": [255, 220, 180], "transition_ms": 0})
    mixed = eventually(lambda: board.wire[0][3] and board.wire[1][1] and board.wire)
    assert mixed[0][3] > 200
    board.send(ddp(bytes([1, 2, 3, 4] * 10), kind=RGBW))
    eventually(lambda: board.wire == [bytes([2, 1, 3, 4] * 8), bytes([2, 1, 3] * 2)])
    board.send(ddp(bytes([255, 220, 180] * 10)))
    eventually(lambda: board.wire[0][3] != 4 and board.wire[1][1] != 1)
    assert list(b"".join(board.wire)) == pytest.approx(list(b"".join(mixed)), abs=1)


def test_a_flood_shows_only_whole_frames_no_faster_than_fps_and_leaves_no_backlog(start):
    board = start(STRIP | {"count": 600}, fps=20)
    keep_sending(board, ledfx(b"\1" * 2400, 0, RGBW), b"\1" * 2400)
    seen = []
    board.on_frame = lambda burst, wire: seen.append(wire)
    began = time.monotonic()
    for number in range(1, 600):
        board.send(*ledfx(bytes([number % 250 + 1]) * 2400, number, RGBW))
        time.sleep(0.001)
    before = len(seen)
    keep_sending(board, ledfx(b"\xff" * 2400, 600, RGBW), b"\xff" * 2400)
    assert all(len(set(wire)) == 1 for wire in seen)
    assert len(seen) <= (time.monotonic() - began) * 21 + 4
    # At most the socket's queue, and what was on its way to this process.
    assert len(set(seen[before:])) < 12


def test_a_change_of_pixel_type_leaves_nothing_of_the_old_frame(start):
    board = start(STRIP | {"count": 300})
    keep_sending(board, [ddp(b"\7" * 1200, kind=RGBW)], b"\7" * 1200)
    keep_sending(board, [ddp(b"\xff\0\0")], RED_PIXEL + bytes(1196))


def test_the_last_of_a_burst_is_shown(start):
    board = start(fps=5)
    board.send(*[ddp(bytes([level]) * 32, kind=RGBW) for level in (1, 2, 3, 4)])
    eventually(lambda: board.wire == [b"\4" * 32])


def test_xlights_frames_get_through_after_empty_oversized_and_stray_datagrams(start):
    board = start(STRIP | {"count": 500})
    for to in ("ddp", "sacn"):
        board.send(b"", b"\x41", bytes(3000), ddp(b"abc", 2**32 - 1), e131(b"abc", 60000), b"", to=to)
    keep_sending(board, xlights(b"\0\xff\0" * 600, 0), GREEN_PIXEL * 500)
    assert board.client.get("/api/status")["error"] is None


@pytest.mark.parametrize("dither", [True, False])
def test_no_streamed_frame_exceeds_the_power_budget(start, dither):
    board = start(STRIP | {"count": 120}, max_milliamps=400, dither=dither, fps=100)
    drawn = []
    board.on_frame = lambda burst, wire: drawn.append(board.strips[0].milliamps(wire))
    chance = random.Random(1)

    def send_one():
        channels = chance.choice((3, 4))
        size = 120 * channels
        data = chance.choice((b"\xff" * size, bytes(size), chance.randbytes(size), b"\x21" * size))
        board.send(ddp(data, kind=RGBW if channels == 4 else 0x0B))

    eventually(lambda: send_one() or sum(milliamps > 360 for milliamps in drawn) > 60)
    assert board.client.get("/api/status")["streaming"]
    assert max(drawn) <= 400


def test_the_sacn_package_drives_two_universes_and_its_goodbye_hands_back(start):
    board = start(STRIP | {"count": 200}, wifi={"ssid": "home"})
    assert eventually(lambda: board.events.get("multicast") == "239.255.0.2")
    sender = sacn.sACNsender("127.0.0.1", 0, universeDiscovery=False)
    # The package sends to port 5568 only.
    sender._sender_handler.socket.send_unicast = lambda packet, host: board.send(
        bytes(packet.getBytes()), to="sacn"
    )
    for number, color in ((1, (255, 0, 0)), (2, (0, 255, 0))):
        sender.activate_output(number)
        sender[number].destination = "127.0.0.1"
        sender[number].dmx_data = color * 170
    sender.start()
    try:
        streamed = [RED_PIXEL * 170 + GREEN_PIXEL * 30]
        eventually(lambda: board.wire == streamed)
        # The first protocol keeps the strip.
        board.send(ddp(bytes(600)))
        board.client.get("/api/status")
        assert board.wire == streamed
        for number in (1, 2):
            sender.deactivate_output(number)
    finally:
        sender.stop()
    eventually(lambda: board.wire == [BLUE_PIXEL * 200])


def test_true_means_the_defaults_and_what_is_off_is_absent():
    config = validate({"outputs": [STRIP], "ddp": True, "sacn": {}, "wled": False, "mqtt": False})
    assert config["ddp"] == {"port": 4048, "rgbw": False}
    assert config["sacn"] == {"port": 5568, "rgbw": False, "universe": 1}
    assert not {"wled", "mqtt"} & set(config)
    assert not {"wled", "mqtt", "ddp", "sacn"} & set(validate({"outputs": [STRIP], "ddp": False}))


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"ddp": {"port": 0}}, "ddp.port: 0 is not from 1"),
        ({"ddp": {"universe": 1}}, "ddp.universe: "),
        ({"sacn": {"universe": 64000}}, "sacn.universe: 64000 is not from 1 to 63999"),
        ({"sacn": 5568}, "sacn: must be true or false"),
        ({"ddp": True, "sacn": {"port": 4048}}, "sacn.port: is ddp.port too"),
    ],
)
def test_a_bad_section_names_its_field(sections, message):
    with pytest.raises(Invalid, match=message):
        validate({"outputs": [STRIP], **sections})
