"""Packs files into a code image, as `firmware.chip.image` describes it."""

import binascii
import functools
import hashlib
import posixpath
import struct
from collections.abc import Iterator

from firmware.chip import image
from tungsten.build import linker, mpy
from tungsten.build.runtime import Runtime
from tungsten.errors import UserError

_parse = functools.lru_cache(maxsize=1024)(mpy.parse)


def pack(files: dict[str, bytes], runtime: Runtime | None) -> bytes:
    """`files` are by paths with no leading slash. Without a runtime, the image can only run from RAM."""
    files = {"/" + path: content for path, content in sorted(files.items())}
    folders = _folders(files)
    if len(files) + len(folders) > image.SLOTS * 3 // 4:
        raise ValueError("the image's table is too full: raise SLOTS")
    modules = {path: _parse(files[path]) for path in files if runtime and path.endswith(".mpy")}
    heads = {
        path: files[path][: module.head_size] for path, module in modules.items() if linker.can_link(module)
    }
    data = bytearray(image.HEADER_SIZE + 4 * image.SLOTS)
    entries = {
        path: _add_entry(data, path, content.removeprefix(heads.get(path, b"")), path in folders)
        for path, content in (folders | files).items()
    }

    link: tuple[bytes, *tuple[int, ...]] = (b"", 0, 0, 0, 0, 0, 0)
    linked: dict[str, int] = {}
    if runtime:
        starts = {
            path: entries[path] + image.ENTRY_SIZE + len(path) - len(heads.get(path, b"")) for path in modules
        }
        names = [name.encode() for path in entries for name in _names_made_by_import(path)]
        links = linker.Linker(data, runtime, {starts[path]: modules[path] for path in modules}, names)
        linked = {path: links.module(starts[path]) - runtime.mapped_at for path in heads}
        addresses = runtime.esp_mmu_map, runtime.mapped_at, runtime.last_pool, runtime.qstr_last_chunk
        link = (bytes.fromhex(runtime.elf_sha256), *addresses, links.pool, links.whole_image())
        if len(data) > runtime.room:
            raise UserError(f"the code takes {len(data)} bytes, and its partition holds {runtime.room}")

    mapped_size = len(data)
    for path, head in heads.items():
        struct.pack_into("<IIH", data, entries[path] + 4, linked[path], len(data), len(head))
        data += head
    whole, mapped = (hashlib.sha256(data[image.HEADER_SIZE : end]).digest() for end in (None, mapped_size))
    header = struct.pack(image.HEADER, image.MAGIC, mapped_size, whole, *link, mapped).ljust(
        image.HEADER_SIZE - 4, b"\0"
    )
    data[: image.HEADER_SIZE] = header + struct.pack("<I", binascii.crc32(header))
    return bytes(data)


def mapped_part(data: bytes) -> bytes:
    """What the partition holds of an image."""
    return data[: image.Header(data).mapped_size]


def _folders(files: dict[str, bytes]) -> dict[str, bytes]:
    """Each folder's listing. A folder in it ends in a slash."""
    listings: dict[str, set[str]] = {}
    for path in files:
        mark = ""
        while path != "/":
            path, name = posixpath.split(path)
            listings.setdefault(path, set()).add(name + mark + "\n")
            mark = "/"
    return {path: "".join(sorted(lines)).encode() for path, lines in listings.items()}


def _add_entry(data: bytearray, path: str, content: bytes, is_folder: bool) -> int:
    offset, slot = len(data), binascii.crc32(path.encode()) % image.SLOTS
    while struct.unpack_from("<I", data, image.HEADER_SIZE + 4 * slot)[0]:
        slot = (slot + 1) % image.SLOTS
    struct.pack_into("<I", data, image.HEADER_SIZE + 4 * slot, offset)
    data += (
        struct.pack(image.ENTRY, len(content), 0, 0, 0, is_folder, len(path)) + path.encode("ascii") + content
    )
    return offset


def _names_made_by_import(path: str) -> Iterator[str]:
    """A module's file, its dotted name and its own name, which would otherwise stay in RAM for good."""
    if path.endswith(".mpy"):
        dotted = path[1:].removesuffix(".mpy").removesuffix("/__init__").replace("/", ".")
        yield from (image.MOUNT + path, dotted, dotted.rpartition(".")[2])
