// Live controls follow the device's state through `get` and `set`. Fields edit a key of a draft.

const range = (from, to, step = 1) =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, at) => from + at * step);

// Every whole number of a short range. A long one gets round numbers, closer together at its low end.
function stepsOf(min, max) {
  if (max - min <= 360) return range(min, max);
  const round = range(1, 99).map((at) => +Math.round(min + (max - min) * (at / 100) ** 3).toPrecision(2));
  return [...new Set([min, ...round.filter((value) => value > min && value < max), max])];
}

// `get` returns null while the slider has no say. `track` gives a gradient to replace the plain bar.
function slider({ label, steps, get, set, text, track, kind = "" }) {
  let held = false;
  const readout = h("span.readout", { "aria-hidden": true });
  const input = h("input", { type: "range", max: steps.length - 1, "aria-label": label });
  const show = (value) => {
    readout.textContent = value === null ? "" : text(value);
    input.setAttribute("aria-valuetext", readout.textContent || "not in use");
    input.classList.toggle("idle", value === null);
    input.style.setProperty("--share", input.value / input.max);
    if (track) input.style.setProperty("--track", track());
  };
  input.oninput = () => {
    set(steps[input.value]);
    show(steps[input.value]);
  };
  // Under a finger, the device's slightly older value would pull the thumb back.
  input.onpointerdown = () => (held = true);
  input.onpointerup = input.onpointercancel = input.onchange = input.onblur = () => (held = false);
  const sync = () => {
    if (held) return;
    const value = get();
    const gaps = steps.map((step) => Math.abs(step - value));
    if (value !== null) input.value = gaps.indexOf(Math.min(...gaps));
    show(value);
  };
  return h(".slider" + kind, { sync }, h("span", { "aria-hidden": true }, label), readout, input);
}

const percentOf255 = (level) => Math.max(Math.round(level / 2.55), level && 1) + "%";
const LEVELS = [1, ...range(1, 100).map((percent) => Math.round(percent * 2.55))];

function chip(label, pressed, onclick, properties, kind = ".chip") {
  const sync = (element) => element.setAttribute("aria-pressed", Boolean(pressed()));
  return h("button" + kind, { type: "button", onclick, sync, ...properties }, label);
}

const group = (label, chips, kind = ".chips") => h(kind, { role: "group", "aria-label": label }, chips);

function toggle(label, get, set, named = true) {
  const input = h("input", {
    type: "checkbox",
    role: "switch",
    "aria-label": label,
    sync: (element) => (element.checked = get()),
    onchange: () => set(input.checked),
  });
  return named ? h("label.row", h("span", label), input) : input;
}

const colorWell = (label, get, set) =>
  h("input", {
    type: "color",
    title: label,
    "aria-label": label,
    sync: (element) => (element.value = hexOf(get())),
    oninput: (event) => set(event.target.value),
  });

// Options are values, or [value, text] pairs. A value that is not among them is kept as one more.
function select(label, options, value, set) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  if (!pairs.some(([known]) => known === value)) pairs.push([value, value]);
  const menu = h(
    "select",
    { "aria-label": label, onchange: () => set(pairs[menu.selectedIndex][0]) },
    pairs.map(([known, text]) => h("option", { selected: known === value }, text)),
  );
  return h("label.field", h("span", label), menu);
}

// An empty field leaves its key out. With `scale`, the draft holds that many times what is typed.
function field(label, draft, key, { scale, ...properties } = {}) {
  const value = draft[key] === undefined ? "" : scale ? draft[key] / scale : draft[key];
  const oninput = ({ target }) => {
    if (target.value === "") delete draft[key];
    else if (scale) draft[key] = Math.round(target.value * scale);
    else draft[key] = target.type === "number" ? +target.value : target.value;
  };
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: false };
  return h("label.field", h("span", label), h("input", { ...plain, ...properties, value, oninput }));
}

const numberField = (label, draft, key, properties) =>
  field(label, draft, key, { type: "number", step: "any", ...properties });

const flagField = (label, draft, key, otherwise = false) =>
  toggle(
    label,
    () => draft[key] ?? otherwise,
    (value) => (draft[key] = value),
  );

function linkToCopy(label, url) {
  const input = h("input", { readOnly: true, value: url, onfocus: () => input.select() });
  // navigator.clipboard is only for HTTPS pages.
  const copy = button("Copy", () => {
    input.select();
    if (document.execCommand("copy")) copy.textContent = "Copied";
  });
  return h(".line", h("label.field", h("span", label), input), copy);
}

function duration(ms) {
  const [size, unit] = ms >= 7200000 ? [3600000, "h"] : ms >= 120000 ? [60000, "min"] : [1000, "s"];
  return `${+(ms / size).toFixed(2)} ${unit}`;
}
