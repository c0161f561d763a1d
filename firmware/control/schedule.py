"""Checks a schedule."""

from firmware.chip.wire import keep_up
from firmware.store import scenes, storage
from firmware.text.checks import fields, flag, invalid, one_of, sequence, unknown, whole, without_nulls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_ENTRIES = 24
MAX_OFFSET_MINUTES = 720
DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# An entry has one of these, which is the command that it sends.
ACTIONS = ("scene", "playlist", "on")

_KEYS = ("at", "offset_minutes", "days", "scene", "playlist", "on", "enabled")


def check(value: Any, has_location: bool) -> dict[str, Any]:
    """A schedule, tidied for storing. Its scenes and playlists need not exist yet."""
    entries = read_entries(value, has_location)
    for entry in entries:
        keep_up()
        for kind in ("scene", "playlist"):
            if kind in entry:
                scenes.check_name(kind, entry[kind])
    return {"entries": entries}


def check_references(checked: dict[str, Any]) -> None:
    """Raises Invalid for a scene or playlist that is missing.

    One that the stored schedule already names may stay, or deleting a scene would lock the whole schedule.
    """
    for at, entry in enumerate(checked["entries"]):
        for kind in ("scene", "playlist"):
            name = entry.get(kind)
            if name and not scenes.spelling(kind, name):
                stored = (storage.load("schedule.json") or {}).get("entries", ())
                if not any(other.get(kind) == name for other in stored):
                    raise unknown("entries[%d].%s" % (at, kind), name, "a stored " + kind, scenes.names(kind))


def read_entries(value: Any, has_location: bool) -> list[dict[str, Any]]:
    """A schedule's entries, with their defaults. A bad name passes, and spoils only its own entry."""
    given = fields(value, "", ("entries", "version"), ("entries",))
    items = sequence(given["entries"], "entries", 0, MAX_ENTRIES)
    return [_entry(item, "entries[%d]" % at, has_location) for at, item in enumerate(items)]


def _entry(value: Any, field: str, has_location: bool) -> dict[str, Any]:
    keep_up()
    entry = without_nulls(fields(value, field, _KEYS, ("at",)))
    if sum(key in entry for key in ACTIONS) != 1:
        raise invalid(field, "needs exactly one of scene, playlist and on")
    field += "."
    entry["at"] = _time(entry["at"], field + "at", has_location)
    entry["offset_minutes"] = whole(
        entry.get("offset_minutes", 0), field + "offset_minutes", -MAX_OFFSET_MINUTES, MAX_OFFSET_MINUTES
    )
    entry["days"] = _days(entry.get("days", DAYS), field + "days")
    for key in ("on", "enabled"):
        if key in entry:
            entry[key] = flag(entry[key], field + key)
    return entry


def _days(value: Any, field: str) -> list[str]:
    """In the week's order. A day is known by its first three letters."""
    named = [one_of(str(day)[:3], field, "a day", DAYS) for day in sequence(value, field, 1, len(DAYS))]
    return [day for day in DAYS if day in named]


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
