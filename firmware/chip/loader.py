"""Gets the code image running: from its partition if that is safe, and else from its file, in RAM.

`boot.py` calls `start` before anything else is imported. This module, and those that it imports, are on the
board as files of their own, so a damaged image cannot stop them.
"""

import hashlib
import sys

import esp32
import machine
import micropython
from micropython import const

from firmware.chip import image
from firmware.chip.retained import Retained

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

_LABEL = "tungsten"
# Of app_elf_sha256 in an application: past esp_image_header_t, a segment's header, and into esp_app_desc_t.
_ELF_SHA256_OFFSET = const(24 + 8 + 144)
_WATCHDOG_MS = const(30_000)
# main.py may not follow, as after mpremote's soft reset, and the watchdog cannot be stopped.
_IDLE_WATCHDOG_MS = const(3_600_000)
# Safe mode has not helped by then, so the code itself is suspect.
_RAM_AFTER_SHORT_BOOTS = const(4)

# The unsafe steps. The one under way is kept through a crash, so that the next boot does not take it again.
_MAPPING = const(1)
_REWRITING = const(2)
_STARTING = const(3)
_STEPS = ("", "mapping its partition", "rewriting its partition", "starting from flash")

_DAMAGED = image.NAME + " is damaged; run tungsten deploy"
# Compiled afresh, since the loader's own code cannot run once the names are replaced.
_FINISH = """
from firmware.chip import mounting
mounting.hand_over(%r, %d, %d, %r)
from firmware.chip import retained
record = retained.Retained()
record.step = 0
record.save()
import machine
machine.WDT(timeout=%d)
"""


class _Declined(Exception):
    """The code cannot run from flash. The arguments are why, and whether that is a fault."""


def start() -> None:
    home = __file__.rpartition("firmware/")[0]
    try:
        file = open(home + image.NAME, "rb")
    except OSError:
        return  # the modules are loose files, or frozen
    # Ctrl-C would look like a crash in a step. MicroPython turns it on again for main.py.
    micropython.kbd_intr(-1)
    machine.WDT(timeout=_WATCHDOG_MS)
    record = Retained()
    try:
        with file:
            header, trouble = _prepare_partition(file, record)
    except _Declined as declined:
        _begin(record, 0)
        _run_from_ram(home, *declined.args)
    except Exception as error:
        cause = "%s failed (%r)" % (_STEPS[record.step] or "the loader", error)
        _begin(record, 0)
        _run_from_ram(home, cause, True)
    else:
        _begin(record, _STARTING)
        _run_from_flash(home, header, trouble)


def _begin(record: Retained, step: int) -> None:
    record.step = step
    record.save()


def _header(data: bytes) -> image.Header | None:
    try:
        return image.Header(data)
    except ValueError:
        return None


def _read(partition: esp32.Partition, offset: int, size: int) -> bytes:
    data = bytearray(size)
    partition.readblocks(0, data, offset)
    return bytes(data)


def _prepare_partition(file: BinaryIO, record: Retained) -> tuple[image.Header, str]:
    """Map the partition and make it hold a whole image. Returns that one's header, and anything that is wrong."""
    wanted = _header(file.read(image.HEADER_SIZE))
    if wanted and not wanted.mapped_at:
        raise _Declined("this build of MicroPython is not one that it is linked for", False)
    if record.step:
        raise _Declined("the last boot crashed while %s; restart to try again" % _STEPS[record.step], True)
    if record.short_boots >= _RAM_AFTER_SHORT_BOOTS:
        raise _Declined("it kept crashing; restart to try again", True)
    found = esp32.Partition.find(esp32.Partition.TYPE_DATA, label=_LABEL)
    if not found:
        raise _Declined("it has no partition; run tungsten deploy over USB", True)
    partition = found[0]
    running = _read(esp32.Partition(esp32.Partition.RUNNING), _ELF_SHA256_OFFSET, 32)  # type: ignore[arg-type]
    held = _header(_read(partition, 0, image.HEADER_SIZE))
    header = wanted or held
    if header is None or header.elf_sha256 != running:
        raise _Declined("it is linked for another build of MicroPython; run tungsten deploy", True)

    from firmware.chip import idf

    _begin(record, _MAPPING)
    offset, room = partition.info()[2:4]
    if idf.map_flash(header.esp_mmu_map, offset, room) != header.mapped_at:
        raise _Declined("PSRAM has the addresses that it is linked for", False)
    held_is_whole = held is not None and held.elf_sha256 == running and _is_mapped(held)
    if wanted and held and held_is_whole and held.digest == wanted.digest:
        return held, ""
    if wanted and image.is_whole(file, wanted):
        _begin(record, _REWRITING)
        _rewrite(partition, file, wanted.mapped_size)
        if not _is_mapped(wanted):
            raise _Declined("its partition does not keep what is written to it", True)
        return wanted, ""
    if held and held_is_whole:
        return held, _DAMAGED
    raise _Declined(_DAMAGED, True)


def _is_mapped(header: image.Header) -> bool:
    from firmware.chip.interpreter import memory_at

    body = memory_at(header.mapped_at + image.HEADER_SIZE, header.mapped_size - image.HEADER_SIZE)
    return bytes(hashlib.sha256(body).digest()) == header.mapped_digest


def _rewrite(partition: esp32.Partition, file: BinaryIO, size: int) -> None:
    """A power cut leaves a partition that fails its hash, and the next boot does this again."""
    print("tungsten: writing the code to its partition")
    block = bytearray(image.BLOCK)
    file.seek(0)
    for at in range(0, size, image.BLOCK):
        file.readinto(block)  # type: ignore[attr-defined]
        partition.writeblocks(at // image.BLOCK, block)


def _forget_loader() -> None:
    for name in list(sys.modules):
        if name.startswith("firmware"):
            del sys.modules[name]
    __import__("__main__").__dict__.pop("loader", None)


def _run_from_flash(home: str, header: image.Header, trouble: str) -> None:
    from firmware.chip.interpreter import replace_names

    finish = _FINISH % (home, header.mapped_at, header.itself, trouble, _IDLE_WATCHDOG_MS)
    _forget_loader()
    replace_names(header.last_pool, header.qstr_last_chunk, header.pool, finish.encode())


def _run_from_ram(home: str, cause: str, is_fault: bool) -> None:
    with open(home + image.NAME, "rb") as file:
        header = _header(file.read(image.HEADER_SIZE))
        is_whole = header and image.is_whole(file, header)
    _forget_loader()
    machine.WDT(timeout=_IDLE_WATCHDOG_MS)
    if not is_whole:
        raise OSError(_DAMAGED)

    from firmware.chip import mounting

    mounting.mount(home, 0, 0, "the code runs from RAM: " + cause, is_fault)
