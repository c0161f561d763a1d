"""Lets go of imported modules, so that their memory returns once nothing else refers to them."""

import sys

# Each of these is imported only inside functions, or by another on its list, and keeps no state.
STARTUP = (
    "firmware.startup",
    "firmware.config.stored",
    "firmware.engine.assemble",
    "firmware.store.secrets",
)
VALIDATOR = (
    "firmware.config.blueprint",
    "firmware.config.validate",
    "firmware.config.outputs",
    "firmware.config.own_parts",
    "firmware.config.services",
    "firmware.config.fitting",
    "firmware.config.plan",
    "firmware.config.memory",
    "firmware.led.chips",
    "firmware.led.parts",
    "firmware.led.timing",
    "firmware.color.dies",
)
OCCASIONAL = (
    "firmware.control.playlist",
    "firmware.control.schedule",
    "firmware.control.sun",
    "firmware.control.upcoming",
    "firmware.net.api.backup",
    "firmware.net.api.backup_splitter",
    "firmware.net.api.config_file",
    "firmware.net.api.page",
    "firmware.net.mqtt.discovery",
    "firmware.text.jsonreader",
    "firmware.text.suggest",
    "firmware.text.surrogates",
    "firmware.text.timezone",
    "firmware.text.utf16",
)


def forget(name: str) -> None:
    """The next import of this module loads it afresh."""
    if sys.modules.pop(name, None):
        package, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(package), child):
            delattr(sys.modules[package], child)


def forget_startup() -> None:
    _forget_all(STARTUP)


def forget_validator() -> None:
    _forget_all(VALIDATOR)


def forget_occasional() -> None:
    """For a board whose code runs from too little RAM. It makes no garbage if none is loaded."""
    _forget_all(OCCASIONAL)


def _forget_all(names: tuple[str, ...]) -> None:
    for name in names:
        forget(name)
