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
    outlook = _Outlook(config, after)
    due = after + DAY
    commands: list[dict[str, Any]] = []
    for entry in schedule.read_entries(stored, has_location=True):
        when = outlook.next_time(entry) if entry.get("enabled", True) else None
        if when is None or when > due:
            continue
        if when < due:
            due, commands = when, []
        commands.append({key: entry[key] for key in schedule.ACTIONS if key in entry})
    return due, commands


class _Outlook:
    """The days around one moment, in the config's time zone and place."""

    def __init__(self, config: dict[str, Any], after: int) -> None:
        self.after = after
        self.zone = Timezone(config.get("timezone", "UTC"))
        self.offset = self.zone.offset(after)
        self.place: dict[str, float] | None = config.get("location")

    def next_time(self, entry: dict[str, Any]) -> int | None:
        today = (self.after + self.offset) // DAY
        # An offset, or a summer sunset, can carry an entry into a neighbouring day.
        for day in range(today - 1, today + 3):
            keep_up()
            if schedule.DAYS[weekday(day)] in entry["days"]:
                at = entry["at"]
                when = self._by_clock(day, at) if ":" in at else self._by_sun(day, at)
                if when is not None:
                    when += int(entry["offset_minutes"]) * 60
                    if when > self.after:
                        return when
        return None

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
