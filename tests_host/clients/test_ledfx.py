"""LedFx's own devices put the same bytes on the wire as the native API does for those colours."""

import socket

import pytest

from clients.lights import STRIPS, config_of, post, private_udp_ports, settled
from support.waiting import eventually

# A stream's mixer may be one step from a scene's, but not on the primaries and black.
COLORS = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0], [255, 255, 255], [255, 160, 60], [30, 60, 90]]
EXACT = 4
# More than fit in one packet of DDP, of DNRGB or of sACN.
LONG = 500
WLED, DDP, SACN = {"wled": True}, {"ddp": True}, {"sacn": {"universe": 1}}

DEVICES = {
    "wled": ("wled", {}, WLED, LONG),
    "wled by udp": ("wled", {"sync_mode": "UDP"}, WLED, LONG),
    "wled by e131": ("wled", {"sync_mode": "E131"}, WLED | SACN, LONG),
    "ddp": ("ddp", {"pixel_count": LONG}, DDP, LONG),
    "e131": ("e131", {"pixel_count": LONG}, SACN, LONG),
    **{
        "udp " + packets: ("udp", {"pixel_count": 200, "udp_packet_type": packets}, WLED, 200)
        for packets in ("DRGB", "DNRGB", "WARLS", "adaptive_smallest")
    },
}


def start(simulator, ledfx, strip, count, protocols):
    config = config_of(strip, outputs=[STRIPS[strip] | {"count": count}], dither=False, **protocols)
    settings = private_udp_ports()
    board = simulator(config, settings=settings)
    ledfx.route([[80, board.port], *([int(usual), port] for usual, port in settings["ports"].items())])
    return board


def native_pixel(board, color, count):
    post(board, color=color, brightness=255)
    wire = settled(board)
    return wire[: len(wire) // count]


@pytest.mark.parametrize("strip", STRIPS)
@pytest.mark.parametrize("device", DEVICES)
def test_a_device_streams_and_then_the_scene_comes_back(ledfx, simulator, strip, device):
    kind, settings, protocols, count = DEVICES[device]
    board = start(simulator, ledfx, strip, count, protocols)
    native = [native_pixel(board, color, count) for color in COLORS]
    scene = board.wire[0]
    assert ledfx.add(kind, settings)["pixel_count"] == count

    def streams(numbers):
        """UDP may lose any one packet, so it is sent again."""
        wanted = [(level, number >= EXACT) for number in numbers for level in native[number]]
        if all(
            abs(found - level) <= slack for found, (level, slack) in zip(board.wire[0], wanted, strict=True)
        ):
            return True
        ledfx.flush([COLORS[number] for number in numbers])

    numbers = [at % len(COLORS) for at in range(count)]
    for frame in (numbers, numbers[::-1], [2, *numbers[-2::-1]]):
        eventually(lambda frame=frame: streams(frame))
    assert board.client.get("/api/status")["streaming"]

    ledfx.remove()
    eventually(lambda: settled(board) == scene)
    assert not board.client.get("/api/status")["error"]


@pytest.mark.parametrize("strip", STRIPS)
def test_drgbw_gives_the_drive_levels(ledfx, simulator, strip):
    """LedFx leaves the fourth at 0."""
    board = start(simulator, ledfx, strip, 2, WLED)
    ledfx.add("udp", {"pixel_count": 2, "udp_packet_type": "DRGBW"})
    wanted = bytes([2, 1, 3, 0, 5, 4, 6, 0] if strip == "rgbw" else [2, 1, 3, 5, 4, 6])
    eventually(lambda: board.wire[0] == wanted or ledfx.flush([[1, 2, 3], [4, 5, 6]]))


def test_a_client_cannot_reach_a_port_that_it_has_no_route_to(ledfx):
    with socket.socket(type=socket.SOCK_DGRAM) as sock:
        sock.bind(("127.0.0.1", 0))
        sock.setblocking(False)
        ledfx.route([])
        ledfx.add("ddp", {"port": sock.getsockname()[1]})
        ledfx.flush([[1, 2, 3]])
        assert ledfx.complaints()[0] == f"refused: socket.sendto {sock.getsockname()}"
        with pytest.raises(BlockingIOError):
            sock.recv(100)
