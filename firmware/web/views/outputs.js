// The settings for outputs and zones. They edit a draft config, and call `redraw` when its shape changes.

const MAX_OUTPUTS = 8;
const MAX_ZONES = 16;
const WHITE_NAMES = { AB: "Amber", GW: "Golden", WS: "Warm", NW: "Neutral", BW: "Cool" };

const newOutput = (pin) => ({ pin, part: "SK6812RGBW-WS", count: 60 });

function outputFields(output, at, config, parts, redraw) {
  const typed = String(output.part).toUpperCase();
  const part = parts.find(({ name }) => name === typed) ?? { name: output.part, bins: [] };
  const familyOf = ({ name, bins }) => (bins.length ? name.split("-")[0] : name);
  const families = [...new Set(parts.map(familyOf)), ...Object.keys(config.parts ?? {})];
  const whites = parts.filter((other) => other.bins.length && familyOf(other) === familyOf(part));
  const setPart = (name) => {
    const next = parts.find((other) => other.name === name);
    if (!next?.bins.includes(output.bin)) delete output.bin;
    if (next?.order !== part.order) delete output.order;
    output.part = name;
    redraw();
  };
  // Another family keeps the white, if it has that one.
  const setFamily = (family) => {
    const members = parts.filter((other) => familyOf(other) === family).map(({ name }) => name);
    setPart(members.find((name) => name.slice(-3) === typed.slice(-3)) ?? members.pop() ?? family);
  };
  const whiteOption = ({ name }) => [name, `${WHITE_NAMES[name.slice(-2)] ?? ""} (${name.slice(-2)})`];
  const remove = () => {
    config.outputs.splice(at, 1);
    config.zones = config.zones.filter((zone) => zone.output !== at);
    for (const zone of config.zones) if (zone.output > at) zone.output--;
    redraw();
  };
  return h(
    "fieldset",
    h("legend", `Output ${at + 1}`),
    select("Part", [...new Set(families)], familyOf(part), setFamily),
    h(
      ".fields",
      part.bins.length > 0 && [
        select("White", whites.map(whiteOption), part.name, setPart),
        select("Bin", [[undefined, "Not known"], ...part.bins], output.bin, (bin) => (output.bin = bin)),
      ],
      numberField("Pixels", output, "count", { required: true }),
      numberField("GPIO pin", output, "pin", { required: true }),
      field("Colour order", output, "order", { placeholder: part.order }),
      numberField("Own supply (mA)", output, "max_milliamps", { placeholder: "Shared" }),
    ),
    flagField("Reversed", output, "reverse"),
    config.outputs.length > 1 && button("Remove this output", remove, ".danger"),
  );
}

function outputsCard(config, parts, redraw) {
  const add = () => {
    config.outputs.push({ ...newOutput(), part: config.outputs.at(-1).part });
    redraw();
  };
  return card(
    "Outputs",
    hint("The white and the bin are printed on the reel. They make each colour temperature come out true."),
    config.outputs.map((output, at) => outputFields(output, at, config, parts, redraw)),
    config.outputs.length < MAX_OUTPUTS && addButton("Add an output", add),
  );
}

// The config takes zones by name or as a list. A list lets a name be edited.
function listedZones(zones) {
  const list = Array.isArray(zones)
    ? zones
    : Object.entries(zones ?? {}).map(([name, zone]) => ({ ...zone, name }));
  return list.map((zone) => ({ output: 0, ...zone }));
}

function zonesCard(config, redraw) {
  const { zones, outputs } = config;
  const splice = (...change) => {
    zones.splice(...change);
    redraw();
  };
  const outputOptions = outputs.map((_, at) => [at, `Output ${at + 1}`]);
  const zoneFields = (zone, at) =>
    h(
      "fieldset",
      h("legend", `Zone ${at + 1}`),
      h(
        ".fields",
        field("Name", zone, "name", { required: true }),
        select("On", outputOptions, zone.output, (output) => (zone.output = output)),
        numberField("First pixel (from 0)", zone, "start", { placeholder: 0 }),
        numberField("Pixels", zone, "count", { placeholder: "The rest" }),
      ),
      flagField("Reversed", zone, "reverse"),
      button("Remove this zone", () => splice(at, 1), ".danger"),
    );
  return card(
    "Zones",
    zones.length
      ? zones.map(zoneFields)
      : hint("A zone is a stretch of pixels that can have a look of its own."),
    zones.length < MAX_ZONES && addButton("Add a zone", () => splice(zones.length, 0, { output: 0 })),
  );
}
