"""A board's secrets, as the host makes and reads them."""

import json
from typing import Any

from firmware.store import secrets, storage
from firmware.text import jsontext
from tungsten.build import layout
from tungsten.usb.repl import Repl


def stored_object(board: Repl, on_board: dict[str, str], path: str) -> dict[str, Any]:
    """One of the board's JSON files; empty if it is missing or damaged."""
    try:
        value = jsontext.parse(board.read(path, on_board[path]), path) if path in on_board else {}
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


def complete(
    board: Repl, on_board: dict[str, str], new_token: bool = False
) -> tuple[dict[str, str], dict[str, bytes]]:
    """The board's secrets with any that is missing made, and the file to write if one was."""
    stored = stored_object(board, on_board, layout.SECRETS)
    keys = secrets.generate()
    for name in keys:
        if isinstance(stored.get(name), str) and stored[name] and not (new_token and name == "token"):
            keys[name] = stored[name]
    if keys.items() <= stored.items():
        return keys, {}
    return keys, {layout.SECRETS: json.dumps({"version": storage.FORMAT} | stored | keys).encode()}
