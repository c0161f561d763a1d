"""Small firmware images, laid out as ESP-IDF's "App Image Format" and "Partition Tables" describe."""

import functools
import hashlib
import operator
import struct

CHIP_IDS = {"esp32": 0, "esp32s2": 2, "esp32c3": 5, "esp32s3": 9, "esp32c6": 13, "esp32h2": 16}
STOCK_LAYOUT = [
    ("nvs", 1, 0x9000, 0x6000),
    ("phy_init", 1, 0xF000, 0x1000),
    ("factory", 0, 0x10000, 0x1F0000),
]
OTA_LAYOUT = [
    ("app0", 0, 0x10000, 0x180000),
    ("app1", 0, 0x190000, 0x180000),
    ("spiffs", 1, 0x310000, 0xF0000),
]


def program(chip, payload):
    payload = payload.ljust(-(-len(payload) // 4) * 4, b"\0")
    header = struct.pack("<BBBBIB3xHBHH4xB", 0xE9, 1, 2, 0x20, 0x40080000, 0xEE, CHIP_IDS[chip], 0, 0, 999, 1)
    body = header + struct.pack("<II", 0x3FFB0000, len(payload)) + payload
    body += bytes(15 - len(body) % 16) + bytes([functools.reduce(operator.xor, payload, 0xEF)])
    return body + hashlib.sha256(body).digest()


def table(layout):
    entries = b"".join(
        struct.pack("<2sBBII16sI", b"\xaa\x50", kind, 0, offset, size, label.encode(), 0)
        for label, kind, offset, size in layout
    )
    return (entries + b"\xeb\xeb" + b"\xff" * 14 + hashlib.md5(entries).digest()).ljust(0xC00, b"\xff")


def application(chip="esp32", banner=b"MicroPython v1.27.0 on 2025-12-09"):
    return program(chip, banner + bytes(range(256)) * 160)


def firmware(chip="esp32", layout=STOCK_LAYOUT, **options):
    start = 0x1000 if chip in ("esp32", "esp32s2") else 0
    content = program(chip, b"bootloader").ljust(0x8000 - start, b"\xff") + table(layout)
    return content.ljust(0x10000 - start, b"\xff") + application(chip, **options)
