"""Every pinned address, checked against the stock image by decoding its instructions.

The few instructions needed are decoded here: capstone 5 has no Xtensa, and 6.0.0a11 cannot read `beqz.n`.
"""

import hashlib
import re
import struct
from itertools import pairwise, takewhile

import pytest

from firmware.chip import rmt
from firmware.chip.pinned import IMAGES, RMT

APP, CODE_PARTITION, PAGE = 0x10000, 0x1B0000, 0x10000


def bits(word, low, count):
    return word >> low & (1 << count) - 1


def signed(value, count):
    return value - (value >> count - 1 << count)


def gather(word, top, places):
    """A signed RISC-V offset: `places` says where each bit of `word` belongs, from bit `top` down."""
    return signed(sum(bits(word, top - i, 1) << at for i, at in enumerate(places) if at), places[0] + 1)


def xtensa(image, pc):
    """The instruction at `pc`: its size, its kind and its operands."""
    word = image.number(pc, 3)
    op, t, s, r = (bits(word, low, 4) for low in (0, 4, 8, 12))
    size = 2 if 8 <= op <= 13 else 3
    if op == 1:  # l32r
        return size, "add", t, "zero", image.number((pc + 3 & ~3) + ((word >> 8) - 0x10000) * 4)
    if op == 12 and t < 6:  # movi.n, not negative
        return size, "add", s, "zero", t << 4 | r
    if (op, r) == (2, 10):  # movi
        return size, "add", t, "zero", signed(s << 8 | word >> 16, 12)
    if op == 5:  # call8 and its like
        return size, "call", "zero", (pc & ~3) + 4 + 4 * signed(word >> 6, 18)
    if word & 0xFFF0FF == 0xE0:  # callx8
        return size, "call", s, 0
    if op == 8:  # l32i.n
        return size, "load", s, 4 * r
    if op == 9 or (op, r) == (2, 6):  # s32i.n, s32i
        return size, "store", t, s, 4 * (r if op == 9 else word >> 16)
    if (op, t, s) == (6, 3, 1):  # entry a1
        return size, "enter"
    if (op, t, r) == (13, 1, 15) or word == 0x90:  # retw.n, retw
        return size, "return"
    if op == 6 and t & 3 == 0:
        return size, "jump", pc + 4 + signed(word >> 6, 18)
    if op == 6 and t & 3 == 1:  # beqz and its like
        return size, "branch", pc + 4 + signed(word >> 12, 12)
    if op == 7 or (op == 6 and t not in (3, 7)):  # the other wide branches, but no loop
        return size, "branch", pc + 4 + signed(word >> 16, 8)
    if op == 12 and t >= 8:  # beqz.n, bnez.n
        return size, "branch", pc + 4 + ((t & 3) << 4 | r)
    return size, "other"


def riscv(image, pc):
    """The instruction at `pc`: its size, its kind and its operands."""
    word = image.number(pc)
    rd = bits(word, 7, 5)
    if word & 3 != 3:
        op = word & 3, bits(word, 13, 3)
        if op in ((1, 0), (1, 3)) and rd == 2 and bits(word, 12, 1):  # addi sp, sp, -n
            return 2, "enter"
        if op == (2, 4) and rd and not bits(word, 2, 5) and not bits(word, 12, 1):  # c.jr
            return 2, "return"
        if op == (1, 5):
            return 2, "jump", pc + gather(word, 12, (11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5))
        if op == (1, 1):  # c.jal
            return 2, "call", "zero", pc + gather(word, 12, (11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5))
        if op in ((1, 6), (1, 7)):  # c.beqz, c.bnez
            return 2, "branch", pc + gather(word, 12, (8, 4, 3, 0, 0, 0, 7, 6, 2, 1, 5))
        offset = bits(word, 10, 3) << 3 | bits(word, 6, 1) << 2 | bits(word, 5, 1) << 6
        if op == (0, 2):  # c.lw
            return 2, "load", 8 + bits(word, 7, 3), offset
        if op == (0, 6):  # c.sw
            return 2, "store", 8 + bits(word, 2, 3), 8 + bits(word, 7, 3), offset
        return 2, "other"
    op, width, rs1, rs2 = word & 0x7F, bits(word, 12, 3), bits(word, 15, 5), bits(word, 20, 5)
    if op == 0x37:  # lui
        return 4, "add", rd, "zero", word & ~0xFFF
    if op == 0x17:  # auipc
        return 4, "add", rd, "zero", pc + signed(word & ~0xFFF, 32)
    if (op, width) == (0x13, 0):  # addi
        return 4, "add", rd, rs1 or "zero", signed(word >> 20, 12)
    if (op, width) == (0x23, 2):  # sw
        return 4, "store", rs2 or "zero", rs1, signed(word >> 25 << 5 | rd, 12)
    if (op, rd) == (0x67, 0):  # jr
        return 4, "return"
    if op == 0x67:  # jalr
        return 4, "call", rs1, signed(word >> 20, 12)
    if op == 0x6F:  # jal
        target = pc + gather(word, 31, (20, *range(10, 0, -1), 11, *range(19, 11, -1)))
        return (4, "call", "zero", target) if rd else (4, "jump", target)
    if op == 0x63:
        return 4, "branch", pc + gather(word, 31, (12, *range(10, 4, -1), *[0] * 13, 4, 3, 2, 1, 11))
    return 4, "other"


class Image:
    def __init__(self, chip, data):
        self.chip, self.data, self.pinned = chip, data, IMAGES[chip]
        self.decode = riscv if chip == "esp32c3" else xtensa
        self.flashed_at = 0x1000 if chip == "esp32" else 0
        header = APP - self.flashed_at
        self.segments, at = [], header + 24
        for _ in range(data[header + 1]):
            address, size = struct.unpack_from("<II", data, at)
            self.segments.append((range(address, address + size), data[at + 8 : at + 8 + size]))
            at += 8 + size
        self.rodata = self.segments[0][0]
        self.text = max((span for span, _ in self.segments), key=len)

    def read(self, address, size):
        for span, data in self.segments:
            if address in span:
                return data[address - span.start : address - span.start + size]
        return b""

    def number(self, address, size=4):
        return int.from_bytes(self.read(address, size), "little")

    def string(self, address):
        return self.read(address, 200).partition(b"\0")[0].decode("latin-1")

    def qstr(self, number):
        pool = self.pinned["rom_pool"]
        while number < (first := bits(self.number(pool + 4), 0, 31)):
            pool = self.number(pool)
        return self.string(self.number(pool + 24 + 4 * (number - first)))

    def walk(self, start):
        """Each instruction that `start` reaches without following a call: its kind, and what it works on."""
        paths, seen = [(start, {"zero": 0})], set()
        while paths:
            pc, known = paths.pop()
            if pc in seen or not self.read(pc, 1):
                continue
            seen.add(pc)
            size, kind, *operands = self.decode(self, pc)
            value = None
            if kind in ("add", "store"):
                register, base, offset = operands
                value = known[base] + offset if known.get(base) is not None else None
                if kind == "add":
                    known = known | {register: value}
                else:
                    value = value, known.get(register)
            elif kind == "call":
                base, offset = operands
                # With its second argument, which both architectures pass in register 11.
                value = known.get(base) is not None and known[base] + offset, known.get(11)
                known = known | {11: None}
            elif kind == "load":
                value = operands[1]
            yield kind, value
            if kind in ("branch", "jump"):
                paths.append((operands[0], known))
            if kind not in ("jump", "return"):
                paths.append((pc + size, known))

    def function(self, start):
        """Its steps, once it is seen to be one whole function."""
        steps = list(self.walk(start))
        kinds = [kind for kind, _ in steps]
        assert kinds[0] == "enter"
        assert kinds.count("enter") == 1, "the walk ran on into a neighbour"
        return steps

    def strings(self, start):
        steps = self.function(start)
        return {self.string(value) for kind, value in steps if kind == "add" and (value or 0) in self.rodata}

    def calls(self, start):
        return [value for kind, value in self.walk(start) if kind == "call"]

    def named(self, name):
        """Each object that a module's table, or a type's, holds under that name."""
        words = [word for (word,) in struct.iter_unpack("<I", self.read(self.rodata.start, len(self.rodata)))]
        for key, value in pairwise(words):
            if key & 7 == 2 and key < 1 << 15 and value in self.rodata and self.qstr(key >> 3) == name:
                yield value


@pytest.fixture
def image(stock_image):
    return Image(*stock_image)


def test_the_hashes_match(image):
    assert hashlib.sha256(image.data).hexdigest() == image.pinned["file_sha256"]
    assert image.read(image.rodata.start + 144, 32).hex() == image.pinned["elf_sha256"]  # in esp_app_desc


def test_esp_mmu_map_is_the_function_that_logs_under_that_name(image):
    strings = image.strings(image.pinned["esp_mmu_map"])
    assert "esp_mmu_map" in strings
    for message in ("null pointer", "paddr must be rounded", "invalid caps", "no such vaddr", "overlapped"):
        assert any(message in string for string in strings), message


@pytest.mark.parametrize(
    "name, message",
    [("rmt_new_bytes_encoder", "no mem for bytes encoder"), ("rmt_transmit", "no free transaction")],
)
def test_an_rmt_function_logs_under_its_name(image, name, message):
    strings = image.strings(RMT[image.chip][name])
    assert name in strings and any(message in string for string in strings)


def test_machine_bitstream_makes_the_same_three_calls(image):
    """It ends by giving its pin back to the plain output, which shows that function and that signal."""
    facts = RMT[image.chip]
    (bitstream,) = image.named("bitstream")
    callees = [target for target, _ in image.calls(image.number(bitstream + 8)) if target]
    senders = [dict(image.calls(callee)) for callee in callees]
    (calls,) = [calls for calls in senders if facts["rmt_new_bytes_encoder"] in calls]
    assert facts["rmt_transmit"] in calls
    assert calls[facts["esp_rom_gpio_connect_out_signal"]] == facts["SIG_GPIO_OUT_IDX"]


def test_the_channels_signals_count_up_from_the_first(image):
    """In rmt_periph_signals, each channel has a tx_sig and then an rx_sig."""
    channels = {"esp32": 8, "esp32s3": 4, "esp32c3": 2}[image.chip]
    first = RMT[image.chip]["RMT_SIG_OUT0_IDX"]
    rx_sigs = range(83, 91) if image.chip == "esp32" else [-1] * channels
    table = b"".join(struct.pack("<2i", first + at, rx_sigs[at]) for at in range(channels))
    assert table in image.read(image.rodata.start, len(image.rodata))


def test_polling_an_rmt_reads_tx_ongoing_and_nothing_else(image):
    (rmt_type,) = image.named("RMT")
    protocol = image.number(rmt_type + 20 + 4 * (image.number(rmt_type + 17, 1) - 1))
    ioctl = image.number(protocol + 8)
    assert [offset for kind, offset in image.walk(ioctl) if kind == "load"] == [rmt._TX_ONGOING]


def test_qstr_init_stores_the_rom_pool_and_clears_the_chunk(image):
    pinned, text = image.pinned, image.text
    wanted = [(pinned["last_pool"], pinned["rom_pool"]), (pinned["qstr_last_chunk"], 0)]
    opening = rb"[\x37\xb7]" if image.decode is riscv else rb"\x36"  # lui, entry
    for match in re.finditer(opening, image.read(text.start, len(text))):
        steps = image.walk(text.start + match.start())
        plain = list(takewhile(lambda step: step[0] in ("enter", "add", "store", "return"), steps))
        if [value for kind, value in plain if kind == "store"] == wanted and plain[-1][0] == "return":
            return
    pytest.fail("no function makes just these two stores")


@pytest.mark.parametrize("name", ["str", "bytes", "int", "float", "tuple"])
def test_a_type_has_its_name_and_a_make_new(image, name):
    address = image.pinned["types"][name]
    metatype, _, qstr, make_new = struct.unpack("<IHHB", image.read(address, 9))
    assert image.number(metatype) == metatype
    assert image.qstr(image.number(metatype + 6, 2)) == "type"
    assert image.qstr(qstr) == name
    assert make_new, "this is the other type of that name"
    assert image.number(address + 20 + 4 * (make_new - 1)) in image.text


def test_the_mapping_takes_the_first_page_that_the_app_leaves_free(image):
    """As esp_mmu_map_init reserves them. PSRAM on an S3 comes next, and moves the mapping up by its size."""
    if image.chip == "esp32":
        window, reserved = 0x3F400000, [image.rodata]
    else:  # instructions and data share one table
        window, reserved = 0x3C000000, [image.text, image.rodata]
    pages = sum(len(range(span.start & -PAGE, span.stop, PAGE)) for span in reserved)
    assert image.pinned["mapped_at"] == window + pages * PAGE
    assert 0 <= image.pinned["mapped_at"] - image.rodata.stop < PAGE


def test_the_app_ends_below_the_code_partition(image):
    assert image.flashed_at + len(image.data) <= CODE_PARTITION
