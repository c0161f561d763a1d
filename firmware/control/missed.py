"""Works out what would have happened while the power was off. Times are seconds since 2000, in UTC."""

from firmware.control import schedule
from firmware.control.change import MAX_ELAPSED_MS, MAX_MS
from firmware.control.director import DEFAULT_TRANSITION_MS
from firmware.control.upcoming import Outlook, command_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Command = dict[str, Any]


def missed(stored: Any, config: dict[str, Any], state: dict[str, Any], now: int) -> list[Command]:
    """The commands that bring the stored `state` up to `now`, in order."""
    since: int = state["time"]
    if since > now:
        return []
    events = _own_course(state, now)
    outlook = Outlook(config, now)
    for entry in schedule.read_entries(stored, has_location=True):
        when = outlook.last_time(entry) if entry.get("enabled", True) else None
        if when is not None and when > since:
            command = command_of(entry)
            if "on" not in command:
                command["elapsed_ms"] = min((now - when) * 1000, MAX_ELAPSED_MS)
            events.append((when, len(events), command))
    commands = [command for _, _, command in sorted(events)]
    # So slow that none but the last is seen.
    for command in commands:
        command["transition_ms"] = DEFAULT_TRANSITION_MS if command is commands[-1] else MAX_MS
    return commands


def _own_course(state: dict[str, Any], now: int) -> list[tuple[int, int, Command]]:
    """What the light would have done by itself. The second number keeps events of one moment in order."""
    since: int = state["time"]
    lost_ms = (now - since) * 1000
    events: list[tuple[int, int, Command]] = []
    if "elapsed_ms" in state:
        command: Command = {key: state[key] for key in ("on", "playlist") if key in state}
        command["elapsed_ms"] = min(state["elapsed_ms"] + lost_ms, MAX_ELAPSED_MS)
        events.append((since, 0, command))
    if sleep_ms := state.get("sleep_ms"):
        if sleep_ms > lost_ms:
            events.append((since, 1, {"sleep_ms": sleep_ms - lost_ms}))
        else:
            events.append((since + sleep_ms // 1000, 1, {"on": False}))
    return events
