"""Recognises the stock images whose addresses are known, and on which code can run from flash."""

import hashlib

from firmware.chip import pinned
from tungsten.stock.targets import TARGETS, Target

# Where an application keeps esp_app_desc_t.app_elf_sha256: after its header and its first segment's.
ELF_SHA256_OFFSET = 24 + 8 + 144
ELF_SHA256_END = ELF_SHA256_OFFSET + 32


def has_image(target: Target) -> bool:
    return target.name in pinned.IMAGES


def is_file(target: Target, content: bytes) -> bool:
    """Whether these are the bytes of the chip's pinned .bin."""
    digest = hashlib.sha256(content).hexdigest()
    return has_image(target) and digest == pinned.IMAGES[target.name]["file_sha256"]


def is_application(target: Target, start: bytes) -> bool:
    """Whether an application that starts with these bytes is the pinned image's."""
    digest = start[ELF_SHA256_OFFSET:ELF_SHA256_END].hex()
    return has_image(target) and digest == pinned.IMAGES[target.name]["elf_sha256"]


def why_ram(target: Target) -> str:
    """Why the code will not run from flash on an image that is not pinned."""
    if has_image(target):
        return f"only the stock MicroPython 1.27.0 for {target.board}, with no variant, can run it from flash"
    *others, last = (TARGETS[name].label for name in sorted(pinned.IMAGES))
    return f"only the {', '.join(others)} and {last} can run it from flash"
