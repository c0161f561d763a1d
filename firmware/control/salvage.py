"""For protocols whose clients send several wishes at once, and do not look at the answer."""

from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.director import Director

# These name something that this board may not have. Any other fault is in the command itself.
_NAMES = ("effect", "palette", "scene", "playlist")
_NO_MEMORY = 409
_POWER = ("on", "brightness", "transition_ms", "sleep_ms")
_FOR_ANY_EFFECT = _POWER + ("color", "speed", "pick")


def command(director: Director, given: dict[str, Any]) -> Invalid | None:
    """Do as much of a command as can be done. What cannot is returned, and shown in the status.

    Raises Invalid, with nothing changed, if the command is malformed or none of it can be done.
    """
    try:
        director.command(given)
    except Invalid as error:
        if error.field in _NAMES:
            kept = _FOR_ANY_EFFECT if error.field == "effect" else tuple(given)
        elif error.status == _NO_MEMORY:
            kept = _POWER
        else:
            raise
        rest = {key: given[key] for key in kept if key in given and key != error.field}
        if all(key in ("transition_ms", "pick") for key in rest):
            raise
        command(director, rest)
        left_undone(error)
        return error
    return None


def left_undone(error: Invalid) -> None:
    """Call it after the rest has been done. It stands until the look is next set."""
    report.error("part of a command was not done: %s" % error, "command")
