"""Properties of the MQTT and WLED parsers. Those of DDP and sACN are with their other tests."""

import asyncio
import contextlib
import io
import json
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net.mqtt import client as mqtt_client
from firmware.net.mqtt import light as mqtt_light
from firmware.net.wled import commands as wled_commands
from firmware.net.wled import state as wled_state
from firmware.net.wled.facade import Facade
from firmware.text.checks import Invalid
from tungsten.virtual.cpython import asyncio as device_asyncio
from tungsten.virtual.rig import Rig

CONFIG = {"outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "count": 2}]}


@pytest.fixture(autouse=True)
def empty_flash(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def packets_in(data, piece):
    """What the client reads from a connection that delivers `piece` bytes at a time and then closes."""
    stream = io.BytesIO(data)
    sock = SimpleNamespace(setblocking=bool, read=lambda most: stream.read(min(most, piece)))
    packets = []

    async def read():
        client = mqtt_client.Client(sock, "")
        with contextlib.suppress(EOFError):
            while True:
                packets.append(await client.receive())

    device_asyncio.run(read())
    return packets


# The standard's own examples of a remaining length, at the ends of each width.
LENGTHS = {127: b"\x7f", 128: b"\x80\1", 321: b"\xc1\2", 16_383: b"\xff\x7f", 16_384: b"\x80\x80\1"}


@given(st.lists(st.sampled_from(list(LENGTHS)), max_size=4), st.integers(50, 600), st.integers(0, 1))
def test_mqtt_packets_are_read_however_they_are_cut_and_long_ones_are_skipped(sizes, piece, retain):
    data = b"".join(bytes([0x30 | retain]) + LENGTHS[size] + b"\0\3a/b" + b"x" * (size - 5) for size in sizes)
    wanted = [(0x30 | retain, b"a/b", b"x" * (size - 5) if size < 2048 else None) for size in sizes]
    assert packets_in(data + b"\xd0\0", piece) == [*wanted, (0xD0, b"", b"")]


@given(st.binary(), st.integers(1, 9))
def test_any_bytes_from_a_broker_end_in_packets_or_a_closed_connection(data, piece):
    assert sum(2 + len(topic) + len(rest) for _, topic, rest in packets_in(data, piece)) <= len(data)


def objects(keys, values):
    return st.dictionaries(st.sampled_from(keys.split()), values, max_size=3)


scalars = st.integers(0, 255) | st.sampled_from(
    [None, True, False, -1, 2700, 10**20, 1e300, 0.5, "t", "ON", "fire", "ff8800", "é", ""]
)
values = st.recursive(scalars, lambda inner: st.lists(inner, max_size=4) | objects("r g b x y on dur", inner))
segments = objects(
    "id on bri col cct fx pal sx ix", values | st.lists(st.lists(scalars, min_size=3), max_size=1)
)
wled_states = (
    objects("on bri tt transition ps nl v", values) | segments.map(lambda one: {"seg": [one]}) | values
)
light_commands = objects("state brightness color color_temp effect transition flash speed", values) | values


def run_each(messages, obey, describe, wrap=lambda device: device):
    """Each message is obeyed, leaving a state that can be told as JSON, or is refused and changes nothing."""

    async def run():
        device = wrap(SimpleNamespace(director=Rig(CONFIG).director, library_version=0))
        for message in messages:
            before = describe(device)
            try:
                obey(device, message)
            except Invalid:
                assert describe(device) == before
            assert isinstance(json.loads(json.dumps(describe(device))), dict)

    asyncio.run(run())


@given(st.lists(light_commands.map(json.dumps).map(str.encode) | st.binary(), min_size=4, max_size=8))
def test_any_light_command_is_obeyed_or_refused_whole(messages):
    run_each(
        messages,
        lambda device, payload: mqtt_light.obey(device.director, "set", payload),
        lambda device: mqtt_light.to_state(device.director.snapshot()),
    )


@given(st.lists(wled_states, min_size=4, max_size=8))
def test_any_wled_state_is_obeyed_or_refused_whole(messages):
    run_each(messages, wled_commands.obey, wled_state.state, Facade)
