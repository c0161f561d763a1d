"""The set-up network: a WPA2 access point on which every name leads to the page."""

import asyncio
import socket

import network

from firmware.chip.waiting import Ready
from firmware.store import files
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.app import Device


def answer(query: bytes, address: str) -> bytes | None:
    """A DNS reply that gives `address` for any name."""
    end = query.find(b"\0", 12) + 5
    if not 17 <= end <= len(query) or query[2] & 0xF8 or query[4:6] != b"\0\1":
        return None
    if query[end - 4 : end - 2] != b"\0\1":
        return query[:2] + b"\x81\x80\0\1" + bytes(6) + query[12:end]
    record = b"\xc0\x0c\0\1\0\1\0\0\0\x0a\0\4" + bytes([int(part) for part in address.split(".")])
    return query[:2] + b"\x81\x80\0\1\0\1" + bytes(4) + query[12:end] + record


async def run(device: Device) -> None:
    ssid = ("Tungsten " + device.config["hostname"])[:32]
    radio = network.WLAN(network.AP_IF)
    try:
        radio.active(True)
        # The key alone would leave the network open.
        radio.config(ssid=ssid, key=device.keys["setup_password"], security=network.AUTH_WPA2_PSK)
        device.access_point = radio
        report.note("set-up network " + ssid)
        while True:
            await _serve_names(radio.ifconfig()[0])
    finally:
        device.access_point = None
        radio.active(False)
        files.forget("firmware.net.portal")


async def _serve_names(address: str) -> None:
    """Returns after an empty datagram, which leaves the chip's socket deaf."""
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        sock.setblocking(False)
        sock.bind((address, 53))
        while True:
            await Ready(sock)
            try:
                query, sender = sock.recvfrom(300)
                if not query:
                    return
                reply = answer(query, address)
                if reply:
                    sock.sendto(reply, sender)
            except OSError:
                await asyncio.sleep_ms(100)
    finally:
        sock.close()
