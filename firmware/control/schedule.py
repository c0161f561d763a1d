"""Checks a schedule, and finds what in it comes next."""

from firmware.store import files
from firmware.text.checks import fields, flag, invalid, one_of, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_ENTRIES = 24

_DAY = 86400
_DAYS = "mon tue wed thu fri sat sun"


def check(value: Any, has_location: bool, names: bool = True) -> dict[str, Any]:
    """A schedule, tidied for storing. Without `names`, it takes less memory and leaves them unchecked."""
    given = fields(value, "", ("entries", "version"), ("entries",))
    shelf: Any = names and files.borrow("firmware.store.scenes")
    entries = []
    for index, item in enumerate(sequence(given["entries"], "entries", 0, MAX_ENTRIES)):
        field = "entries[%d]" % index
        entry = fields(
            item, field, ("at", "offset_minutes", "days", "scene", "playlist", "on", "enabled"), ("at",)
        )
        entry = {key: entry[key] for key in entry if entry[key] is not None}
        actions = [key for key in ("scene", "playlist", "on") if key in entry]
        if len(actions) != 1:
            raise invalid(field, "needs exactly one of scene, playlist and on")
        field += "."
        entry["at"] = _time(entry["at"], field + "at", has_location)
        entry["offset_minutes"] = whole(entry.get("offset_minutes", 0), field + "offset_minutes", -720, 720)
        days = sequence(entry.get("days", _DAYS.split()), field + "days", 1, 7)
        days = [one_of(str(day)[:3], field + "days", "a day", _DAYS.split()) for day in days]
        entry["days"] = [day for day in _DAYS.split() if day in days]
        for key in ("on", "enabled"):
            if key in entry:
                entry[key] = flag(entry[key], field + key)
        if shelf and "on" not in entry:
            shelf.path(actions[0], entry[actions[0]])
        entries.append(entry)
    return {"entries": entries}


def _time(value: Any, field: str, has_location: bool) -> str:
    word = str(value).strip().lower()
    if word in ("sunrise", "sunset"):
        if not has_location:
            raise invalid(field, word + " needs the config's location")
        return word
    hour, _, minute = word.partition(":")
    if not (hour.isdigit() and minute.isdigit() and len(minute) == 2 and int(hour) < 24 and int(minute) < 60):
        raise invalid(field, "must be a 24-hour time such as 07:30, or sunrise or sunset")
    return "%02d:%s" % (int(hour), minute)


def upcoming(schedule: Any, config: dict[str, Any], after: int) -> tuple[int, list[dict[str, Any]]]:
    """When something is next due, and the commands for then; or a day on, and none."""
    timezone = files.borrow("firmware.text.timezone")
    zone = timezone.Timezone(config.get("timezone", "UTC"))
    offset = zone.offset(after)
    place = config.get("location")
    sun: Any = place and files.borrow("firmware.control.sun")
    due = after + _DAY
    commands: list[dict[str, Any]] = []
    for entry in check(schedule, True, False)["entries"]:
        # An offset, or a summer sunset, can carry an entry into a neighbouring day.
        for day in range((after + offset) // _DAY - 1, (after + offset) // _DAY + 3):
            if not entry.get("enabled", True) or _DAYS.split()[timezone.weekday(day)] not in entry["days"]:
                continue
            at = entry["at"]
            if ":" in at:
                when = zone.to_utc(day * _DAY + int(at[:2]) * 3600 + int(at[3:]) * 60)
            elif place:
                # Zones beside the date line keep the date of its other side.
                longitude = place["longitude"] + 360 * round((offset - place["longitude"] * 240) / _DAY)
                when = sun.event(day, place["latitude"], longitude, at == "sunrise")
                if when is None:
                    continue
                when += day * _DAY
            else:
                raise invalid("schedule", at + " needs the config's location")
            when += entry["offset_minutes"] * 60
            if after < when <= due:
                command = {key: entry[key] for key in ("scene", "playlist", "on") if key in entry}
                commands = (commands if when == due else []) + [command]
                due = when
            if when > after:
                break
    return due, commands
