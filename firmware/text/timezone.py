"""Local time from a POSIX TZ rule, such as CET-1CEST,M3.5.0,M10.5.0/3. Times are seconds since 2000."""

import re
import time

from firmware.text.checks import invalid

HOUR = 3600
DAY = 24 * HOUR

_ZONE = r"(<[^>]+>|[A-Za-z][A-Za-z][A-Za-z]+)([-+0-9:]*)"
_RULE = r"M(\d+)\.([1-5])\.([0-6])/?([-+0-9:]*)$"


def _seconds(clock: str) -> int:
    total = sum(int(part) * unit for part, unit in zip(clock.lstrip("+-").split(":"), (HOUR, 60, 1)))
    if total > 7 * DAY:
        raise ValueError
    return -total if clock[0] == "-" else total


def weekday(day: int) -> int:
    """Monday is 0. The first day of 2000 was a Saturday."""
    return (day + 5) % 7


class _Change:
    """When the clocks change. M3.5.0/2 is in March, in its last week, on Sunday, at 02:00."""

    def __init__(self, rule: str) -> None:
        found = re.match(_RULE, rule)
        if not found or not 1 <= int(found.group(1)) <= 12:
            raise ValueError
        self.month = int(found.group(1))
        self.week = int(found.group(2))
        # POSIX counts from Sunday.
        self.weekday = (int(found.group(3)) - 1) % 7
        self.time_of_day = _seconds(found.group(4) or "2")

    def local_time(self, year: int) -> int:
        first = time.mktime((year, self.month, 1, 0, 0, 0, 0, 0)) // DAY
        day = first + (self.weekday - weekday(first)) % 7 + (self.week - 1) * 7
        if time.gmtime(day * DAY)[1] != self.month:
            day -= 7  # week 5 means the last
        return day * DAY + self.time_of_day


def _offsets(zones: str) -> tuple[int, int | None]:
    """The seconds east of Greenwich in winter, and in summer if there is a summer time."""
    first = re.match(_ZONE, zones)
    if not first or not first.group(2) and first.group(1).upper() not in ("UTC", "GMT"):
        raise ValueError
    # POSIX counts hours west.
    standard = -_seconds(first.group(2) or "0")
    rest = zones[len(first.group(0)) :]
    if not rest:
        return standard, None
    second = re.match(_ZONE + "$", rest)
    if not second:
        raise ValueError
    return standard, -_seconds(second.group(2)) if second.group(2) else standard + HOUR


class Timezone:
    def __init__(self, rule: str) -> None:
        zones, *changes = rule.split(",")
        try:
            self.standard, summer = _offsets(zones)
            if len(changes) != (0 if summer is None else 2):
                raise ValueError
            self.changes = [_Change(change) for change in changes]
        except ValueError:
            raise invalid("timezone", "must be a POSIX rule, such as CET-1CEST,M3.5.0,M10.5.0/3")
        self.summer = self.standard if summer is None else summer

    def offset(self, utc: int) -> int:
        if not self.changes:
            return self.standard
        year = time.gmtime(utc + self.standard)[0]
        to_summer, to_standard = self.changes
        start = to_summer.local_time(year) - self.standard
        end = to_standard.local_time(year) - self.summer
        # In the south, summer spans the new year.
        in_summer = start <= utc < end if start < end else not end <= utc < start
        return self.summer if in_summer else self.standard

    def to_utc(self, local: int) -> int:
        """A time that happens twice is its first; one that is skipped comes as late as the clocks jumped."""
        earlier = local - max(self.standard, self.summer)
        return earlier if earlier + self.offset(earlier) == local else local - min(self.standard, self.summer)
