// The Light view. It edits one look: the whole strip's or a zone's, or a layer over either.

const KELVINS = [...range(1500, 2950, 50), ...range(3000, 4900, 100), ...range(5000, 10000, 250)];
const WHITES = { Candle: 1900, Warm: 2700, Soft: 3200, Neutral: 4000, Day: 5500 };
const HUES = range(0, 359);
const SLEEP_MINUTES = [0, 15, 30, 60];
const MAX_LAYERS = 3;
const DEFAULT_COLOR = "2700K";

// `layer` is a layer's number, or BASE for what lies under the layers and zones, or null for the whole look.
const BASE = "base";
const editing = { zone: null, layer: null };

const effectNamed = (name) => device.effects.find((effect) => effect.name === name) ?? { name, params: {} };
const zoneLook = (name) => new Map(Object.entries(device.state.zones ?? {})).get(name);

// A zone with no look of its own starts from the whole strip's.
function baseLook() {
  if (editing.zone === null) return device.state;
  const { effect, color, palette, speed } = device.state;
  return zoneLook(editing.zone) ?? { effect, color, palette, speed };
}

const layers = () => baseLook().layers ?? [];
const hasParts = () => layers().length > 0 || (editing.zone === null && device.status.zones.some(zoneLook));
const isLayer = () => editing.layer in layers();
const look = () => layers()[editing.layer] ?? baseLook();
const lookEffect = () => effectNamed(look().effect);
const takesColor = (effect) => Boolean(effect.color || !effect.palette);
const colorInUse = () =>
  takesColor(lookEffect()) ? (look().color ?? lookEffect().color ?? DEFAULT_COLOR) : null;

function changeBase(changes, control) {
  const { zone } = editing;
  if (zone !== null)
    changes = { zones: { [zone]: zoneLook(zone) ? changes : { ...baseLook(), ...changes } } };
  command({ on: true, ...changes }, control);
}

function changeLook(changes, control) {
  if (!isLayer()) return changeBase(changes, control);
  // Layers are sent whole, and parameters leave with their effect.
  const { color, blend, opacity } = look();
  const changed = { ...(changes.effect ? { color, blend, opacity } : look()), ...changes };
  changeBase({ layers: layers().map((layer) => (layer === look() ? changed : layer)) }, control);
}

// A colour or an effect that is picked for the whole look is what then shows, whatever was playing.
const isWhole = () => editing.zone === null && editing.layer !== BASE && !isLayer();
const pickLook = (changes, control) => changeLook(isWhole() ? { ...changes, pick: true } : changes, control);

// An effect that draws only from a palette would ignore the colour, so it gives way to a steady light.
const setColor = (color, control) => pickLook(colorInUse() ? { color } : { effect: "solid", color }, control);

// What was being edited belongs to one look. A scene that starts, from anywhere, is another.
let editedScene = null;
function followScene() {
  const { scene } = device.state;
  if (scene && scene !== editedScene) editing.layer = null;
  editedScene = scene;
}

function edit(zone, layer) {
  Object.assign(editing, { zone, layer });
  refresh();
}

function whiteCard() {
  const kelvin = () => kelvinOf(colorInUse());
  const preset = ([name, value]) =>
    chip(
      [h("i"), name],
      () => kelvin() === value,
      () => setColor(value + "K"),
      { "--paint": hexOf(value) },
      ".swatch",
    );
  return h(
    "section.card",
    { "aria-label": "White" },
    slider({
      label: "White",
      kind: ".hero",
      steps: KELVINS,
      text: (value) => value + " K",
      track: () => gradient(KELVINS.filter((_, at) => at % 7 === 0)),
      get: kelvin,
      set: (value) => setColor(value + "K", "white"),
    }),
    group("Whites", Object.entries(WHITES).map(preset), ".swatches"),
  );
}

function colorCard() {
  // Kept here because a pale colour's hex digits say little about its hue.
  let picked = [30, 100];
  const tinted = () => colorInUse() && !kelvinOf(colorInUse());
  const part = (at) => ({
    get() {
      if (!tinted()) return null;
      if (fromHue(...picked) !== hexOf(colorInUse())) picked = toHue(colorInUse());
      return picked[at];
    },
    set(value) {
      picked[at] = value;
      if (at === 0 && !picked[1]) picked[1] = 100;
      setColor(fromHue(...picked), "color");
    },
  });
  return card(
    "Colour",
    h(
      ".corner",
      colorWell(
        "Exact colour",
        () => colorInUse() ?? DEFAULT_COLOR,
        (hex) => setColor(hex, "color"),
      ),
    ),
    slider({
      label: "Hue",
      steps: HUES,
      text: (hue) => hue + "°",
      track: () => gradient(range(0, 360, 60).map((hue) => fromHue(hue, 100))),
      ...part(0),
    }),
    slider({
      label: "Saturation",
      steps: range(0, 100),
      text: (percent) => percent + "%",
      track: () => gradient(["#fff", fromHue(picked[0], 100)]),
      ...part(1),
    }),
  );
}

function zoneCard() {
  const names = device.status.zones;
  if (!names.includes(editing.zone)) editing.zone = null;
  if (!names.length) return null;
  const zoneChip = (name) =>
    chip(
      name ?? "Whole strip",
      () => editing.zone === name,
      () => edit(name, null),
    );
  const own = () => names.filter(zoneLook);
  const details = () => {
    const { zone } = editing;
    if (zone === null) {
      const unite = button("Use one look everywhere", () => command({ zones: null }));
      return own().length > 0 && h(".row", hint("With a look of their own: ", own().join(", ")), unite);
    }
    return [
      slider({
        label: "Zone brightness",
        steps: [0, ...LEVELS],
        text: percentOf255,
        get: () => baseLook().brightness ?? 255,
        set: (brightness) => changeBase({ brightness }, "zone brightness"),
      }),
      region(
        () => own().includes(zone),
        () =>
          own().includes(zone) &&
          button("Follow the whole strip", () => command({ zones: { [zone]: null } })),
      ),
    ];
  };
  return card(
    "Zones",
    group("Zones", [null, ...names].map(zoneChip)),
    region(() => editing.zone ?? own(), details),
  );
}

function layerCard() {
  const layerChip = (name, at) =>
    chip(
      name,
      () => (isWhole() ? null : isLayer() ? editing.layer : BASE) === at,
      () => edit(editing.zone, at),
    );
  const add = () => {
    editing.layer = layers().length;
    changeBase({ layers: [...layers(), { effect: "comet" }] });
  };
  const remove = () => {
    changeBase({ layers: layers().filter((layer) => layer !== look()) });
    editing.layer = BASE;
  };
  const blendChip = (blend) =>
    chip(
      titled(blend),
      () => (look().blend ?? "add") === blend,
      () => changeLook({ blend }),
    );
  const build = () => [
    group("Layers", [
      hasParts() && [editing.zone === null && layerChip("Everything", null), layerChip("Base", BASE)],
      layers().map((layer, at) => layerChip(`${at + 1}: ${titled(layer.effect)}`, at)),
      layers().length < MAX_LAYERS && addButton("Add a layer", add),
    ]),
    hasParts() && isWhole() && hint("A colour or effect now replaces the layers and zones. Base keeps them."),
    isLayer() && [
      hint("The colour and effect controls now change this layer."),
      group("Blend", ["add", "lighten", "alpha"].map(blendChip)),
      slider({
        label: "Opacity",
        steps: [0, ...LEVELS],
        text: percentOf255,
        get: () => look().opacity ?? 255,
        set: (opacity) => changeLook({ opacity }, "opacity"),
      }),
      button("Remove this layer", remove, ".danger"),
    ],
  ];
  return card(
    "Layers",
    region(() => [isLayer(), isWhole(), hasParts(), editing.zone, layers().map((layer) => layer.effect)], build),
  );
}

function sleepCard() {
  const timer = (minutes) =>
    chip(
      minutes ? minutes + " min" : "None",
      () => (device.state.sleep_ms ?? 0) === minutes * 60000,
      () => command({ sleep_ms: minutes * 60000 }),
    );
  return card("Sleep timer", group("Fade out after", SLEEP_MINUTES.map(timer), ".even"));
}

const lightView = () => [
  region(() => device.status.zones, zoneCard, ".wide"),
  h(
    ".columns.wide.light",
    { sync: followScene },
    h(".column", whiteCard(), colorCard()),
    h(".column", effectCard(), paletteCard()),
    h(".column", layerCard(), sleepCard()),
  ),
];
