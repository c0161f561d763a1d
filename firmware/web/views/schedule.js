// The Schedule view.

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DAY_SETS = { [DAYS]: "Every day", [DAYS.slice(0, 5)]: "Weekdays", [DAYS.slice(5)]: "Weekends" };
const MAX_SCHEDULED = 24;

const bySun = (entry) => entry.at.startsWith("sun");
const daysOf = (entry) => DAYS.filter((day) => (entry.days ?? DAYS).includes(day));

function timeOf(entry) {
  const offset = entry.offset_minutes;
  if (!offset) return titled(entry.at);
  return `${Math.abs(offset)} min ${offset < 0 ? "before" : "after"} ${entry.at}`;
}

function actionOf({ scene, playlist, on }) {
  if (scene !== undefined) return scene;
  return playlist === undefined ? (on ? "Turn on" : "Turn off") : "Playlist: " + playlist;
}

async function saveSchedule(entries) {
  await api("PUT", "schedule", { entries });
  await showView();
}

async function editEntry(entries, entry) {
  const actions = [
    ...(await get("scenes")).scenes.map((scene) => ({ scene })),
    ...(await get("playlists")).playlists.map((playlist) => ({ playlist })),
    { on: true },
    { on: false },
  ];
  const { scene, playlist, on, ...draft } = entry ?? { at: "07:00", ...actions[0] };
  let action = { scene, playlist, on };
  const same = actions.find((other) => JSON.stringify(other) === JSON.stringify(action));
  if (same) action = same;
  else actions.push(action);

  const clock = { at: bySun(draft) ? "07:00" : draft.at };
  const days = new Set(daysOf(draft));
  const flip = (day) => {
    if (!days.delete(day)) days.add(day);
    refresh();
  };
  const moments = [
    ["", "At a time"],
    ["sunrise", "At sunrise"],
    ["sunset", "At sunset"],
  ];
  const setMoment = (at) => {
    draft.at = at;
    delete draft.offset_minutes;
    refresh();
  };
  const detail = () =>
    bySun(draft)
      ? numberField("Minutes after (or −before)", draft, "offset_minutes", { placeholder: 0, step: 1 })
      : field("Time", clock, "at", { type: "time", required: true });
  const body = [
    h(
      ".fields",
      select("When", moments, bySun(draft) ? draft.at : "", setMoment),
      region(() => draft.at, detail),
    ),
    group(
      "Days",
      DAYS.map((day) =>
        chip(
          titled(day),
          () => days.has(day),
          () => flip(day),
        ),
      ),
      ".even",
    ),
    select(
      "Do",
      actions.map((other) => [other, actionOf(other)]),
      action,
      (other) => (action = other),
    ),
  ];
  const save = () => {
    if (!days.size) throw new Refusal("Choose at least one day.");
    const changed = { ...draft, ...(!bySun(draft) && clock), days: daysOf({ days: [...days] }), ...action };
    return saveSchedule(
      entry ? entries.map((old) => (old === entry ? changed : old)) : [...entries, changed],
    );
  };
  sheet(entry ? "Change this time" : "New time", body, {
    Save: save,
    ...(entry && { Delete: () => saveSchedule(entries.filter((old) => old !== entry)) }),
  });
}

// What would keep the schedule from firing when the user expects.
function scheduleWarnings(entries, config) {
  return [
    device.status.time === null &&
      "The clock is not set yet. Nothing fires until the device reaches a time server.",
    !config.timezone && "Times are in UTC until you choose a time zone in Settings.",
    !config.location && entries.some(bySun) && "Sunrise and sunset need your location, in Settings.",
  ].map((text) => text && notice(text));
}

async function scheduleView() {
  const { entries } = await get("schedule");
  const config = await get("config").catch(() => ({}));
  device.status = await get("status");
  const row = (entry) => {
    const enable = (enabled) => {
      entry.enabled = enabled;
      return saveSchedule(entries).catch((error) => {
        entry.enabled = !enabled;
        refresh();
        throw error;
      });
    };
    const days = DAY_SETS[daysOf(entry)] ?? daysOf(entry).map(titled).join(" ");
    const summary = [h("b", timeOf(entry)), " ", h("small", `${actionOf(entry)} · ${days}`)];
    return h(
      ".item",
      button(summary, () => editEntry(entries, entry), ".grow"),
      toggle(`Use ${timeOf(entry)}`, () => entry.enabled !== false, enable, false),
    );
  };
  return h(
    ".wide",
    card(
      "Schedule",
      scheduleWarnings(entries, config),
      entries.length
        ? entries.map(row)
        : hint("Wake to a sunrise, come home to a light, or turn off at bedtime."),
      entries.length < MAX_SCHEDULED && addButton("Add a time", () => editEntry(entries)),
    ),
  );
}
