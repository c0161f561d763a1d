"""Turns the radio on in such a way that its access point can never be open.

An access point takes settings only while the chip's mode includes it, and `active(True)` puts it on the
air at once, with no security. But ESP-IDF begins in that mode, with the radio still off. So until the
radio first starts, and only then, the access point can be locked in silence.
"""

import binascii
import os

import network


def start() -> network.WLAN:
    """Returns the station."""
    access_point = network.WLAN(network.AP_IF)
    if not is_locked(access_point):
        try:
            _lock(access_point)
        except OSError:
            pass  # the radio was started at the REPL, before a soft reset; the set-up network stays shut
    station = network.WLAN(network.STA_IF)
    station.active(True)
    return station


def is_locked(access_point: network.WLAN) -> bool:
    return bool(access_point.config("security") == network.AUTH_WPA2_PSK)


def _lock(access_point: network.WLAN) -> None:
    """WPA2, with room for nobody."""
    access_point.config(max_clients=0)
    try:
        # Hashing a password would make an ESP32's first light 190 ms late. Without one this call raises,
        # but ESP-IDF 5.5 has stored the security by then.
        access_point.config(security=network.AUTH_WPA2_PSK)
    except OSError:
        if not is_locked(access_point):
            access_point.config(key=binascii.hexlify(os.urandom(16)), security=network.AUTH_WPA2_PSK)
