"""Finds what in a schedule comes next. Times are seconds since 2000, in UTC."""

from firmware.chip.wire import keep_up
from firmware.control import schedule
from firmware.text.checks import invalid
from firmware.text.timezone import DAY, HOUR, Timezone, weekday

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def upcoming(stored: Any, config: dict[str, Any], after: int) -> tuple[int, list[dict[str, Any]]]:
    """When something is next due, and the commands for then; or a day on, and none."""
    outlook = Outlook(config, after)
    due = after + DAY
    commands: list[dict[str, Any]] = []
    for entry in schedule.read_entries(stored, has_location=True):
        when = outlook.next_time(entry) if entry.get("enabled", True) else None
        if when is None or when > due:
            continue
        if when < due:
            due, commands = when, []
        commands.append(command_of(entry))
    return due, commands


def command_of(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: entry[key] for key in schedule.ACTIONS if key in entry}


class Outlook:
    """The days around one moment, in the config's time zone and place."""

    def __init__(self, config: dict[str, Any], after: int) -> None:
        self.after = after
        self.zone = Timezone(config.get("timezone", "UTC"))
        self.offset = self.zone.offset(after)
        self.place: dict[str, float] | None = config.get("location")

    def next_time(self, entry: dict[str, Any]) -> int | None:
        # An offset, or a summer sunset, can carry an entry into a neighbouring day.
        for days in range(-1, 3):
            when = self._time_on(days, entry)
            if when is not None and when > self.after:
                return when
        return None

    def last_time(self, entry: dict[str, Any]) -> int | None:
        """Within a week and a day, after which a schedule repeats itself."""
        for days in range(1, -9, -1):
            when = self._time_on(days, entry)
            if when is not None and when <= self.after:
                return when
        return None

    def _time_on(self, days_ahead: int, entry: dict[str, Any]) -> int | None:
        keep_up()
        day = (self.after + self.offset) // DAY + days_ahead
        if schedule.DAYS[weekday(day)] not in entry["days"]:
            return None
        at = entry["at"]
        when = self._by_clock(day, at) if ":" in at else self._by_sun(day, at)
        return None if when is None else when + int(entry["offset_minutes"]) * 60

    def _by_clock(self, day: int, at: str) -> int:
        hour, minute = at.split(":")
        return self.zone.to_utc(day * DAY + int(hour) * HOUR + int(minute) * 60)

    def _by_sun(self, day: int, at: str) -> int | None:
        from firmware.control import sun

        if not self.place:
            raise invalid("schedule", at + " needs the config's location")
        longitude = self.place["longitude"]
        # Zones beside the date line keep the date of its other side.
        solar_offset = longitude * (DAY // 360)
        longitude += 360 * round((self.offset - solar_offset) / DAY)
        seconds = sun.event(day, self.place["latitude"], longitude, at == "sunrise")
        return None if seconds is None else day * DAY + seconds
