"""Tables are compared with those of `support.images`, which follows ESP-IDF's documented format."""

from pathlib import Path

import pytest

from support import images
from tungsten.stock import image, partitions, pinning
from tungsten.stock.targets import TARGETS

STOCK_TABLE = images.table(images.STOCK_LAYOUT)
CODE_TABLE = images.table(images.CODE_LAYOUT)


def with_code(table):
    return partitions.write(partitions.with_code(partitions.read(table)))


def test_the_code_takes_the_end_of_the_applications_partition():
    assert partitions.write(partitions.STOCK) == STOCK_TABLE
    assert with_code(STOCK_TABLE) == CODE_TABLE
    assert max(row.end for row in partitions.read(CODE_TABLE)) == 0x200000


def test_other_rows_are_kept():
    files = ("vfs", 1, 0x81, 0x200000, 0x200000)
    assert with_code(images.table([*images.STOCK_LAYOUT, files])) == images.table(
        [*images.CODE_LAYOUT, files]
    )


def test_a_table_that_is_cut_short_anywhere_is_not_whole():
    written = len(CODE_TABLE.rstrip(b"\xff"))
    whole = [
        size for size in range(written + 1) if partitions.is_whole(CODE_TABLE[:size].ljust(0xC00, b"\xff"))
    ]
    assert whole == [written]


@pytest.mark.parametrize("at", [4, 0x68, 0x90])
def test_a_damaged_table_has_no_partitions(at):
    assert partitions.read(CODE_TABLE[:at] + bytes([CODE_TABLE[at] ^ 1]) + CODE_TABLE[at + 1 :]) == []


def test_a_stock_image_is_pinned_and_changes_only_in_its_table(stock_image):
    chip, content = stock_image
    target = TARGETS[chip]
    Path("stock.bin").write_bytes(content)
    table = 0x8000 - target.offset
    assert pinning.is_file(target, content) and pinning.is_application(
        target, content[0x10000 - target.offset :]
    )
    assert content[table : table + 0xC00] == STOCK_TABLE
    assert target.offset + len(content) <= partitions.CODE.offset
    changed = image.with_code_partition(image.check(Path("stock.bin")))
    assert changed == content[:table] + CODE_TABLE + content[table + 0xC00 :]
