"""The builds of stock MicroPython for one chip: which a chip needs, and which an image is."""

import re

from tungsten.errors import UserError
from tungsten.stock.targets import TARGETS, Target

GENERIC = "GENERIC"
D2WD, UNICORE = "D2WD", "UNICORE"

# What each calls itself in os.uname().machine, from MicroPython's board files.
_MACHINES = {
    "esp32": {
        GENERIC: "Generic ESP32 module with ESP32",
        "SPIRAM": "Generic ESP32 module with SPIRAM with ESP32",
        UNICORE: "Generic ESP32 module with ESP32-UNICORE",
        D2WD: "Generic ESP32 module with ESP32-D2WD",
        "OTA": "Generic ESP32 module with OTA with ESP32",
    },
    "esp32s2": {GENERIC: "Generic ESP32S2 module with ESP32S2"},
    "esp32s3": {
        GENERIC: "Generic ESP32S3 module with ESP32S3",
        "SPIRAM_OCT": "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3",
    },
    "esp32c3": {GENERIC: "ESP32C3 module with ESP32C3"},
    "esp32c6": {GENERIC: "ESP32C6 module with ESP32C6"},
}
NAMES = tuple(dict.fromkeys(name for machines in _MACHINES.values() for name in machines))
# Why no other variant starts on a chip that needs one of these.
REASONS = {UNICORE: "has one core", D2WD: "has 2 MB of flash"}


def check(target: Target, variant: str) -> None:
    if variant not in _MACHINES[target.name]:
        choices = ", ".join(_MACHINES[target.name])
        raise UserError(f"--variant: the {target.label} has no {variant}; it has {choices}")


def only_target(variant: str) -> Target | None:
    """The chip that a variant is for, unless there are several."""
    chips = [chip for chip, machines in _MACHINES.items() if variant in machines]
    return TARGETS[chips[0]] if len(chips) == 1 else None


def needed(target: Target, chip_type: str, features: str) -> str | None:
    """The only variant that starts on a chip, if there is one such, from esptool's description of it."""
    if target.name != "esp32":
        return None
    if "D2WD" in chip_type:
        return D2WD
    # The name does not tell: a U4WDH may have one core or two.
    return UNICORE if "Single Core" in features else None


def machine_in(firmware: bytes) -> str | None:
    """A MicroPython's os.uname().machine, from the banner among its strings."""
    found = re.search(rb"; ([ -:<-~]+ with ESP32[\w-]*)\0", firmware)
    return found[1].decode() if found else None


def machine_of(target: Target, variant: str) -> str:
    return _MACHINES[target.name][variant]


def of_machine(target: Target, machine: str | None) -> str | None:
    """None for a vendor's build."""
    return next((name for name, its in _MACHINES[target.name].items() if its == machine), None)
