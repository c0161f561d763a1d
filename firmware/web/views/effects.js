// The Light view's effects, their parameters and palettes.

const SPEEDS = [...range(0, 95, 5), ...range(100, 290, 10), ...range(300, 1000, 50)];
const MAX_STOPS = 16;

const stopsOf = (palette) =>
  (Array.isArray(palette) ? palette : device.palettes[palette]) ?? ["#888", "#888"];

// A CSS background that hints at a look.
function paintOf({ effect, color, palette }) {
  const known = effectNamed(effect);
  if (known.palette) return gradient(stopsOf(palette ?? known.palette));
  color ??= known.color ?? DEFAULT_COLOR;
  const dim = rgbOf(color).map((level) => level >> 2);
  return gradient(effect === "solid" ? [color, color] : [dim, color, dim]);
}

// A list of tiles that scrolls itself to a newly chosen one.
function samples(label, tiles) {
  let chosen;
  const follow = () => {
    const tile = list.querySelector("[aria-pressed=true]");
    if (!tile || tile === chosen) return;
    chosen = tile;
    const outside = (start, size, scrolled, room) => start < scrolled || start + size > scrolled + room;
    if (outside(tile.offsetLeft, tile.offsetWidth, list.scrollLeft, list.clientWidth))
      list.scrollLeft = tile.offsetLeft - 16;
    if (outside(tile.offsetTop, tile.offsetHeight, list.scrollTop, list.clientHeight))
      list.scrollTop = tile.offsetTop - 4;
  };
  const list = h(
    ".samples",
    { role: "group", "aria-label": label, sync: () => requestAnimationFrame(follow) },
    tiles,
  );
  return list;
}

function parameter([key, declared]) {
  const label = titled(key);
  const get = () => look()[key] ?? declared.default;
  const set = (value) => changeLook({ [key]: value }, key);
  if (declared.type === "switch") return toggle(label, get, set);
  if (declared.type === "color") return h("label.row", h("span", label), colorWell(label, get, set));
  if (declared.type === "choice") {
    const option = (name) =>
      chip(
        titled(name),
        () => get() === name,
        () => set(name),
      );
    return h(".row", h("span", label), group(label, declared.options.map(option)));
  }
  const { min, max, unit = "" } = declared;
  const text = (value) => {
    if (unit === "ms" || unit === "s") return duration(unit === "s" ? value * 1000 : value);
    return value + (unit === "%" ? "" : " ") + unit;
  };
  return slider({ label, steps: stepsOf(min, max), text, get, set });
}

function effectCard() {
  const isChange = (name) => look().effect !== name || (isWhole() && hasParts());
  // Each effect starts with its own palette and pace; the colour stays.
  const tile = ({ name, about }) =>
    chip(
      [h("i"), titled(name)],
      () => look().effect === name,
      () => isChange(name) && pickLook({ effect: name, palette: null, speed: null }),
      { title: about, "--paint": paintOf({ effect: name }) },
      ".sample",
    );
  const tiles = () => {
    const rank = (effect) => +(effect.name !== "solid");
    return samples("Effects", [...device.effects].sort((a, b) => rank(a) - rank(b)).map(tile));
  };
  const settings = () => [
    hint(lookEffect().about),
    look().effect !== "solid" &&
      slider({
        label: "Speed",
        steps: SPEEDS,
        text: (speed) => (speed ? speed + "%" : "Paused"),
        get: () => look().speed ?? 100,
        set: (speed) => changeLook({ speed }, "speed"),
      }),
    Object.entries(lookEffect().params).map(parameter),
  ];
  return card(
    "Effect",
    region(() => device.effects, tiles),
    region(lookEffect, settings),
  );
}

function paletteCard() {
  const palette = () => look().palette ?? lookEffect().palette;
  const isOwn = () => Array.isArray(palette());
  const colors = () => stopsOf(palette()).map((stop) => (isPlaced(stop) ? stop[1] : stop));
  const setColors = (list, control) => changeLook({ palette: list }, control);
  const tile = (name) =>
    chip(
      [h("i"), titled(name)],
      () => palette() === name,
      () => changeLook({ palette: name }),
      { "--paint": gradient(stopsOf(name)) },
      ".sample",
    );
  const well = (_, at) =>
    colorWell(
      `Palette colour ${at + 1}`,
      () => colors()[at],
      (hex) =>
        setColors(
          colors().map((color, index) => (index === at ? hex : color)),
          "stop" + at,
        ),
    );
  const editor = () =>
    isOwn() &&
    group("Your palette", [
      colors().map(well),
      colors().length < MAX_STOPS &&
        iconButton("add", "Add a colour", () => setColors([...colors(), "#ffffff"])),
      colors().length > 2 &&
        iconButton("close", "Remove the last colour", () => setColors(colors().slice(0, -1))),
    ]);
  const build = () =>
    lookEffect().palette &&
    card(
      "Palette",
      samples("Palettes", [
        Object.keys(device.palettes).map(tile),
        chip("Your own", isOwn, () => setColors(colors()), {}, ".sample"),
      ]),
      region(() => isOwn() && colors().length, editor),
    );
  return region(() => Boolean(lookEffect().palette), build);
}
