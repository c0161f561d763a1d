// The browser's time zone as a POSIX TZ rule, since the device has no zone database.

const DAY_MINUTES = 1440;
// Enough for each date to fall on every weekday, which tells "the fourth Sunday" from "the last".
const YEARS_COMPARED = 12;

// Times are minutes since 1970. Offsets are minutes west of UTC, as in POSIX.
const dateAt = (minute) => new Date(minute * 60000);
const offsetAt = (minute) => dateAt(minute).getTimezoneOffset();

function hoursText(minutes) {
  const size = Math.abs(minutes);
  const rest = size % 60 ? ":" + String(size % 60).padStart(2, 0) : "";
  return (minutes < 0 ? "-" : "") + Math.floor(size / 60) + rest;
}

function clockChanges(from, days) {
  const changes = [];
  for (const day of range(from, from + days * DAY_MINUTES, DAY_MINUTES)) {
    const before = offsetAt(day);
    const after = offsetAt(day + DAY_MINUTES);
    if (before === after) continue;
    const minute = range(day, day + DAY_MINUTES).find((at) => offsetAt(at) !== before);
    changes.push({ wall: minute - before, before, after });
  }
  return changes;
}

// Each "Mmonth.week.weekday/time" that names this change. Some zones need an hour past 24, or below 0.
function spellings({ wall }) {
  return [0, 1, -1, 2].flatMap((shift) => {
    const date = dateAt(wall - shift * DAY_MINUTES);
    const isLast = dateAt(wall + (7 - shift) * DAY_MINUTES).getUTCMonth() !== date.getUTCMonth();
    const time = hoursText((wall % DAY_MINUTES) + shift * DAY_MINUTES);
    return present([isLast && 5, Math.ceil(date.getUTCDate() / 7)]).map(
      (week) => `M${date.getUTCMonth() + 1}.${week}.${date.getUTCDay()}/${time}`,
    );
  });
}

function browserTimezone() {
  const now = Math.floor(Date.now() / 60000);
  const changes = clockChanges(now, YEARS_COMPARED * 365);
  const starts = changes.filter(({ before, after }) => after < before);
  const ends = changes.filter(({ before, after }) => after > before);
  if (!starts.length || !ends.length) return "STD" + hoursText(offsetAt(now));
  // Where no rule fits every year, as with Ramadan, the next change's own date serves.
  const rule = (list) =>
    spellings(list[0]).find((text) => list.every((change) => spellings(change).includes(text))) ??
    spellings(list[0])[0];
  return `STD${hoursText(starts[0].before)}DST${hoursText(starts[0].after)},${rule(starts)},${rule(ends)}`;
}
