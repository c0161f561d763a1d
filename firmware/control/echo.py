"""Finds what is new in a state that a client has read and sent back."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Sent again, these would start something anew.
_RUNNING = ("scene", "playlist", "sleep_ms", "live")
_POWER = ("on", "brightness")
# These say how to make a change, and are none.
_MANNER = ("transition_ms", "pick")


def news(given: dict[str, Any], snapshot: dict[str, Any]) -> dict[str, Any]:
    """The command without what only repeats the state. A look is kept whole if any of it differs."""
    state = json.loads(json.dumps(snapshot))  # as the client saw it, with lists for tuples
    changed = [key for key in given if key not in _MANNER and (key not in state or given[key] != state[key])]
    if not changed:
        return {}
    has_new_look = any(key not in _POWER and key not in ("sleep_ms", "live") for key in changed)
    return {
        key: value
        for key, value in given.items()
        if key in changed or key in _POWER or key in _MANNER or has_new_look and key not in _RUNNING
    }
