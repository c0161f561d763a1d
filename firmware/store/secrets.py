"""Each device's own keys, kept apart from the config so that no reply or backup holds them."""

import os

from firmware.store import storage
from firmware.text import report
from firmware.text.checks import Invalid

_FILE = "secrets.json"
_LETTERS = b"abcdefghijkmnpqrstuvwxyz23456789"  # 32 of them, none easy to misread
_LENGTHS = (("token", 26), ("play_key", 20), ("setup_password", 12))


def generate() -> dict[str, str]:
    return {
        key: bytes(_LETTERS[byte % len(_LETTERS)] for byte in os.urandom(size)).decode()
        for key, size in _LENGTHS
    }


def load() -> dict[str, str]:
    """The stored keys, with any that is missing made and stored. Turn the radio on first: it feeds urandom."""
    keys = generate()
    try:
        stored = storage.load(_FILE) or {}
        for key in keys:
            if isinstance(stored.get(key), str) and stored[key]:
                keys[key] = stored[key]
        if keys != stored:
            damage = report.last_error or ""
            storage.save(_FILE, keys)
            if damage.startswith(_FILE):  # the file is sound again, but its owner is locked out
                report.error(damage + "; `tungsten token` reads the new keys")
    except Invalid as error:
        report.error(str(error), _FILE)
    return keys
