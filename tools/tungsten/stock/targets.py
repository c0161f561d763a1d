"""What the host must know about each chip to build for it and to flash it."""

import re
from dataclasses import dataclass

from tungsten.errors import UserError


@dataclass(frozen=True)
class Target:
    name: str
    label: str
    board: str  # the name of its stock MicroPython build
    arch: str  # mpy-cross's -march
    offset: int  # where in flash the ROM looks for the bootloader
    image_id: int  # the chip id in an image's header


TARGETS = {
    target.name: target
    for target in (
        Target("esp32", "ESP32", "ESP32_GENERIC", "xtensawin", 0x1000, 0),
        Target("esp32s2", "ESP32-S2", "ESP32_GENERIC_S2", "xtensawin", 0x1000, 2),
        Target("esp32s3", "ESP32-S3", "ESP32_GENERIC_S3", "xtensawin", 0, 9),
        Target("esp32c3", "ESP32-C3", "ESP32_GENERIC_C3", "rv32imc", 0, 5),
        Target("esp32c6", "ESP32-C6", "ESP32_GENERIC_C6", "rv32imc", 0, 13),
    )
}


def plain_name(description: str) -> str:
    """The ESP8685 and ESP8686 are C3s with flash in their packages."""
    return re.sub("ESP868[56]", "ESP32C3", description.upper())


def identify(description: str) -> Target:
    """The target for a chip as esptool or MicroPython names it: ESP32-D0WD-V3, ESP32C3, ESP32-S3..."""
    # The ESP32-S0WD is a plain ESP32.
    family = re.match(r"ESP32-?(S[1-9]\d?|[CHPE]\d+)?", plain_name(description))
    target = TARGETS.get("esp32" + (family[1] or "").lower()) if family else None
    if target is None:
        supported = ", ".join(target.label for target in TARGETS.values())
        raise UserError(f"this board's chip is {description}; use one of {supported}")
    return target
