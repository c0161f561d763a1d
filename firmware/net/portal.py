"""The set-up network: a WPA2 access point on which every name leads to the page."""

import asyncio
import socket

import network
from micropython import const

from firmware.chip.waiting import Ready
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device

_MAX_SSID = const(32)
_MOST_CLIENTS = const(10)
_RETRY_MS = const(100)

_DNS_PORT = const(53)
_MAX_QUERY = const(300)
_HEADER_SIZE = const(12)
# In the first byte of flags: the mark of a reply, and the opcode. A plain query has neither.
_NOT_A_QUERY = const(0xF8)
_TYPE_ADDRESS = b"\0\1"
# What follows a reply's two bytes of identity: its flags, one question, and the count of answers.
_NO_ANSWER = b"\x81\x80\0\1\0\0\0\0\0\0"
_ONE_ANSWER = b"\x81\x80\0\1\0\1\0\0\0\0"
# The question's name has, for ten seconds, the four-byte address that follows.
_ADDRESS_RECORD = b"\xc0\x0c\0\1\0\1\0\0\0\x0a\0\4"


async def run(device: Device) -> None:
    from firmware.net import radio

    ssid = ("Tungsten " + device.config["hostname"])[:_MAX_SSID]
    key = device.keys["setup_password"]
    access_point = network.WLAN(network.AP_IF)
    if not radio.is_locked(access_point):
        report.error("no set-up network, as it would start with no password; reset the board", "portal")
        return
    try:
        # It takes settings only once it is active. Until it has them, it lets nobody in.
        access_point.active(True)
        access_point.config(ssid=ssid, key=key, security=network.AUTH_WPA2_PSK, max_clients=_MOST_CLIENTS)
        device.access_point = access_point
        report.note("set-up network " + ssid)
        while True:
            await _serve_names(access_point.ifconfig()[0])
    finally:
        device.access_point = None
        access_point.active(False)


async def _serve_names(address: str) -> None:
    """Returns after an empty datagram, which leaves the chip's socket deaf."""
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        sock.setblocking(False)
        sock.bind((address, _DNS_PORT))
        while True:
            await Ready(sock)
            try:
                query, sender = sock.recvfrom(_MAX_QUERY)
                if not query:
                    return
                if reply := answer(query, address):
                    sock.sendto(reply, sender)
            except OSError:
                await asyncio.sleep_ms(_RETRY_MS)
    finally:
        sock.close()


def answer(query: bytes, address: str) -> bytes | None:
    """A DNS reply that gives `address` for any name; or None, unless `query` is one plain question."""
    # The name ends in a zero, and two bytes each of type and class follow it.
    name_end = query.find(b"\0", _HEADER_SIZE)
    end = name_end + 5
    if name_end < 0 or end > len(query) or query[2] & _NOT_A_QUERY or query[4:6] != b"\0\1":
        return None
    identity, question = query[:2], query[_HEADER_SIZE:end]
    if question[-4:-2] != _TYPE_ADDRESS:
        return identity + _NO_ANSWER + question
    packed = bytes([int(part) for part in address.split(".")])
    return identity + _ONE_ANSWER + question + _ADDRESS_RECORD + packed
