"""A question and its answer over UDP, and name lookup built on that. `getaddrinfo` would block the frames."""

import asyncio
import os
import socket

import network
from micropython import const

_TRIES = const(3)
_POLLS_A_TRY = const(20)
_POLL_MS = const(50)
_MAX_REPLY = const(512)
_ETIMEDOUT = const(116)

_MDNS_GROUP = ("224.0.0.251", 5353)
_DNS_PORT = const(53)
_HEADER_SIZE = const(12)
# What follows a query's two bytes of identity: recursion is wanted, and there is one question.
_ONE_QUESTION = b"\1\0\0\1\0\0\0\0\0\0"
_TYPE_ADDRESS = b"\0\1"
_CLASS_INTERNET = b"\0\1"
# From here up, a label's length is instead the first of two bytes that point to an earlier name.
_POINTER = const(0xC0)


async def ask(question: bytes, address: tuple[str, int], echo: bytes, at: int) -> bytes:
    """The first reply that holds `echo` at offset `at`. Raises OSError after three tries."""
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        sock.setblocking(False)
        for _ in range(_TRIES):
            sock.sendto(question, address)
            for _ in range(_POLLS_A_TRY):
                await asyncio.sleep_ms(_POLL_MS)
                try:
                    reply = sock.recv(_MAX_REPLY)
                except OSError:
                    continue  # nothing has come yet
                if reply[at : at + len(echo)] == echo:
                    return reply
        raise OSError(_ETIMEDOUT)
    finally:
        sock.close()


async def resolve(host: str) -> str:
    """The IPv4 address for a name, by DNS or, for `.local`, by a one-shot mDNS query. Raises OSError."""
    if not host.strip("0123456789."):
        return host
    if host.endswith(".local"):
        server = _MDNS_GROUP
    else:
        server = (network.WLAN(network.STA_IF).ifconfig()[3], _DNS_PORT)
    identity = os.urandom(2)
    name = b"".join(bytes([len(label)]) + label for label in host.encode().split(b".")) + b"\0"
    reply = await ask(identity + _ONE_QUESTION + name + _TYPE_ADDRESS + _CLASS_INTERNET, server, identity, 0)
    address = _first_address(reply)
    if not address:
        raise OSError(host + " has no address")
    return address


def _first_address(reply: bytes) -> str | None:
    try:
        questions, answers = reply[5], reply[7]
        at = _HEADER_SIZE
        for _ in range(questions):
            at = _after_name(reply, at) + 4  # its type and class
        for _ in range(answers):
            at = _after_name(reply, at)
            # After the type, the class, the time to live and the data's length.
            data = at + 10
            if reply[at : at + 2] == _TYPE_ADDRESS:
                return ".".join(str(reply[data + byte]) for byte in range(4))
            at = data + (reply[data - 2] << 8 | reply[data - 1])
    except IndexError:
        pass  # the reply is cut short
    return None


def _after_name(reply: bytes, at: int) -> int:
    while 0 < reply[at] < _POINTER:
        at += 1 + reply[at]
    return at + (2 if reply[at] else 1)
