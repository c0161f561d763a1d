"""Small firmware images, laid out as ESP-IDF's "App Image Format" and "Partition Tables" describe."""

import functools
import hashlib
import operator
import struct

from firmware.chip import pinned
from tungsten.build import packing

CHIP_IDS = {"esp32": 0, "esp32s2": 2, "esp32c3": 5, "esp32s3": 9, "esp32c6": 13, "esp32h2": 16}
# Each partition's label, type, subtype, offset and size.
STOCK_LAYOUT = [
    ("nvs", 1, 2, 0x9000, 0x6000),
    ("phy_init", 1, 1, 0xF000, 0x1000),
    ("factory", 0, 0, 0x10000, 0x1F0000),
]
CODE_LAYOUT = [*STOCK_LAYOUT[:2], ("factory", 0, 0, 0x10000, 0x1A0000), ("tungsten", 1, 6, 0x1B0000, 0x50000)]
OTA_LAYOUT = [
    ("app0", 0, 0x10, 0x10000, 0x180000),
    ("app1", 0, 0x11, 0x190000, 0x180000),
    ("spiffs", 1, 0x82, 0x310000, 0xF0000),
]
D2WD_LAYOUT = [*STOCK_LAYOUT[:2], ("factory", 0, 0, 0x10000, 0x160000)]
OTA_VARIANT_LAYOUT = [("ota_0", 0, 0x10, 0x10000, 0x180000), ("ota_1", 0, 0x11, 0x190000, 0x180000)]
LITTLEFS = b"\x01\0\0\0\xf0\x0f\xff\xf7littlefs".ljust(0x1000, b"\xff")
# Stands in for the code image of a pinned board.
LINKED_CODE = packing.pack({"linked.txt": b"linked"}, None)

# The application's first segment is mapped here, and starts with its description.
READ_ONLY_AT = 0x3F400020
POOLS = (
    [b"", b"", b"__dir__", b"\n", b" "],
    [b"name%d" % n for n in range(300)],
    [b"caf\xc3\xa9", b"x" * 255],
)
NAMES = [name for pool in POOLS for name in pool]


def program(chip, payload):
    payload = payload.ljust(-(-len(payload) // 4) * 4, b"\0")
    header = struct.pack("<BBBBIB3xHBHH4xB", 0xE9, 1, 2, 0x20, 0x40080000, 0xEE, CHIP_IDS[chip], 0, 0, 999, 1)
    body = header + struct.pack("<II", READ_ONLY_AT, len(payload)) + payload
    body += bytes(15 - len(body) % 16) + bytes([functools.reduce(operator.xor, payload, 0xEF)])
    return body + hashlib.sha256(body).digest()


def table(layout):
    entries = b"".join(
        struct.pack("<2sBBII16sI", b"\xaa\x50", kind, subtype, offset, size, label.encode(), 0)
        for label, kind, subtype, offset, size in layout
    )
    return (entries + b"\xeb\xeb" + b"\xff" * 14 + hashlib.md5(entries).digest()).ljust(0xC00, b"\xff")


def _pools(at):
    """POOLS as MicroPython's qstr_pool_t, to be put at an address; and the address of the last."""
    content, previous, total = b"", 0, 0
    for names in POOLS:
        pointers = []
        for name in names:
            pointers.append(at + len(content))
            content += name + b"\0"
        lengths = at + len(content)
        content += bytes(map(len, names))
        content += bytes(-len(content) % 4)
        header = (previous, total, len(names), len(names), at, lengths)
        previous, total = at + len(content), total + len(names)
        content += struct.pack(f"<{len(header) + len(names)}I", *header, *pointers)
    return content, previous


_DESCRIPTION_SIZE = 256
_POOLS, ROM_POOL = _pools(READ_ONLY_AT + _DESCRIPTION_SIZE)
BANNER = b"MicroPython v1.27.0 on 2025-12-09"


def application(chip="esp32", banner=BANNER):
    description = struct.pack("<I140x32s80x", 0xABCD5432, hashlib.sha256(banner).digest())
    return program(chip, description + _POOLS + banner + bytes(range(256)) * 160)


def firmware(chip="esp32", layout=STOCK_LAYOUT, **options):
    start = 0x1000 if chip in ("esp32", "esp32s2") else 0
    content = program(chip, b"bootloader").ljust(0x8000 - start, b"\xff") + table(layout)
    return content.ljust(0x10000 - start, b"\xff") + application(chip, **options)


def built_for(machine, chip="esp32", layout=STOCK_LAYOUT):
    """An image whose os.uname().machine is `machine`."""
    return firmware(chip, layout, banner=BANNER + b"\0; %s\0" % machine.encode())


def pin(monkeypatch, chip="esp32"):
    """Make `firmware(chip)` the chip's pinned image, and return it."""
    facts = {
        "file_sha256": hashlib.sha256(firmware(chip)).hexdigest(),
        "elf_sha256": hashlib.sha256(BANNER).hexdigest(),
        "rom_pool": ROM_POOL,
    }
    monkeypatch.setitem(pinned.IMAGES, chip, pinned.IMAGES[chip] | facts)
    return firmware(chip)
