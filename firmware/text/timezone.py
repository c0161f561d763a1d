"""Local time from a POSIX TZ rule, such as CET-1CEST,M3.5.0,M10.5.0/3. Times are seconds since 2000."""

import re
import time

from firmware.text.checks import invalid

DAY = 86400

_ZONE = r"(<[^>]+>|[A-Za-z][A-Za-z][A-Za-z]+)([-+0-9:]*)"
_RULE = r"M(\d+)\.([1-5])\.([0-6])/?([-+0-9:]*)$"


def _seconds(clock: str) -> int:
    total = sum(int(part) * unit for part, unit in zip(clock.lstrip("+-").split(":"), (3600, 60, 1)))
    if total > 7 * DAY:
        raise ValueError
    return -total if clock[0] == "-" else total


def weekday(day: int) -> int:
    """Monday is 0. The first day of 2000 was a Saturday."""
    return (day + 5) % 7


class Timezone:
    def __init__(self, rule: str) -> None:
        zones, *changes = rule.split(",")
        self.changes = []
        try:
            first = re.match(_ZONE, zones)
            if not first or not first.group(2) and first.group(1).upper() not in ("UTC", "GMT"):
                raise ValueError
            # POSIX counts hours west of Greenwich.
            self.standard = self.summer = -_seconds(first.group(2) or "0")
            rest = zones[len(first.group(0)) :]
            second = re.match(_ZONE + "$", rest)
            if len(changes) != (2 if rest else 0) or rest and not second:
                raise ValueError
            if second:
                self.summer = -_seconds(second.group(2)) if second.group(2) else self.standard + 3600
            for change in changes:
                found = re.match(_RULE, change)
                if not found or not 1 <= int(found.group(1)) <= 12:
                    raise ValueError
                self.changes.append(
                    [int(found.group(at)) for at in (1, 2, 3)] + [_seconds(found.group(4) or "2")]
                )
        except ValueError:
            raise invalid("timezone", "must be a POSIX rule, such as CET-1CEST,M3.5.0,M10.5.0/3")

    def _change(self, year: int, which: int) -> int:
        month, week, from_sunday, at = self.changes[which]
        first = time.mktime((year, month, 1, 0, 0, 0, 0, 0)) // DAY
        day = first + (from_sunday - 1 - weekday(first)) % 7 + (week - 1) * 7
        if time.gmtime(day * DAY)[1] != month:
            day -= 7  # week 5 means the last
        return day * DAY + at - (self.summer if which else self.standard)

    def offset(self, utc: int) -> int:
        if not self.changes:
            return self.standard
        year = time.gmtime(utc + self.standard)[0]
        start, end = self._change(year, 0), self._change(year, 1)
        in_summer = start <= utc < end if start < end else not end <= utc < start
        return self.summer if in_summer else self.standard

    def to_utc(self, local: int) -> int:
        """A time that happens twice is its first; one that is skipped comes as late as the clocks jumped."""
        earlier = local - max(self.standard, self.summer)
        return earlier if earlier + self.offset(earlier) == local else local - min(self.standard, self.summer)
