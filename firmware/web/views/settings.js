// The Settings view. It edits a draft of the config, and keeps any key that it has no field for.

const SECTIONS = ["wifi", "mqtt", "location", "button"];

// The stored config, or a fresh one and the reason why.
async function loadConfig() {
  try {
    return [await get("config")];
  } catch (error) {
    if (error.status !== 409) throw error;
    const { name, wifi } = device.status;
    return [{ name, wifi: { ssid: wifi.ssid ?? undefined }, outputs: [newOutput(4)] }, error.message];
  }
}

function draftOf(config) {
  const sections = Object.fromEntries(SECTIONS.map((key) => [key, { ...config[key] }]));
  return { ...config, ...sections, zones: listedZones(config.zones) };
}

function configOf(draft) {
  const config = { ...draft };
  for (const key of SECTIONS) if (!Object.keys(config[key]).length) delete config[key];
  if (!draft.wifi.ssid) delete config.wifi;
  if (!draft.mqtt.host) delete config.mqtt;
  if (!draft.zones.length) delete config.zones;
  return config;
}

// A password that is left out is kept for the same network, so an open network has to be said aloud.
function wifiFields(wifi, required) {
  const isOpen = () => wifi.password === "";
  const setOpen = (open) => {
    wifi.password = open ? "" : undefined;
    refresh();
  };
  const placeholder = wifi.ssid ? "Unchanged" : "";
  const password = () =>
    !isOpen() &&
    field("Wi-Fi password", wifi, "password", {
      type: "password",
      placeholder,
      required: required && !wifi.ssid,
    });
  return [
    field("Network name", wifi, "ssid", { required }),
    region(isOpen, password),
    toggle("Open network", isOpen, setOpen),
  ];
}

function timeCard(draft, redraw) {
  const adopt = () => {
    draft.timezone = browserTimezone();
    redraw();
  };
  return card(
    "Time and place",
    field("Time zone (name or POSIX rule)", draft, "timezone", { placeholder: "UTC0" }),
    button(`Use this browser's: ${Intl.DateTimeFormat().resolvedOptions().timeZone}`, adopt),
    h(
      ".fields",
      numberField("Latitude", draft.location, "latitude", { placeholder: "North is +" }),
      numberField("Longitude", draft.location, "longitude", { placeholder: "East is +" }),
    ),
    hint("The place is only for sunrise and sunset, and never leaves the device."),
  );
}

function integrationsCard(draft) {
  // A protocol's section may hold more than this switch knows of.
  const protocol = (label, key) => {
    const section = draft[key] || true;
    return toggle(
      label,
      () => Boolean(draft[key]),
      (on) => (draft[key] = on ? section : undefined),
    );
  };
  return card(
    "Integrations",
    h(
      ".fields",
      field("MQTT broker", draft.mqtt, "host", { placeholder: "None" }),
      numberField("Port", draft.mqtt, "port", { placeholder: 1883 }),
      field("MQTT user", draft.mqtt, "user"),
      field("MQTT password", draft.mqtt, "password", { type: "password", placeholder: "Unchanged" }),
    ),
    protocol("WLED apps", "wled"),
    protocol("DDP stream", "ddp"),
    protocol("sACN stream", "sacn"),
    hint("These three have no password: anyone on your network can use one that is on."),
  );
}

function statusCard() {
  const facts = () => {
    const { version, fps, milliamps, max_milliamps, wifi, heap, outputs } = device.status;
    return {
      Version: version,
      Frames: `${Math.round(fps)} a second`,
      Current: `about ${Math.round(milliamps)} of ${max_milliamps} mA`,
      "Wi-Fi": wifi.connected ? `${wifi.ssid}, ${wifi.rssi} dBm, ${wifi.address}` : "Not joined",
      Memory: `${Math.round(heap.live / 1024)} of ${Math.round(heap.total / 1024)} KB in use`,
      ...Object.fromEntries(outputs.map(({ driver, why }, at) => [`Output ${at + 1}`, `${driver}: ${why}`])),
    };
  };
  const rows = () => Object.entries(facts()).map(([name, value]) => [h("dt", name), h("dd", value)]);
  const restart = async () => {
    await api("POST", "restart");
    toast("Restarting…");
  };
  const signOut = async () => {
    if (!(await ask("Sign out? You will need the token to come back.", "Sign out"))) return;
    storedToken(null);
    showSignIn();
  };
  return card(
    "Status",
    region(facts, rows, "dl"),
    linkToCopy("Link that signs in another phone", signedInLink(location.host)),
    h(".chips", button("Restart", restart), button("Sign out", signOut)),
  );
}

async function settingsView() {
  const [config, fault] = await loadConfig();
  const parts = await get("parts");
  device.status = await get("status?collect");
  const draft = draftOf(config);
  const save = async (changed) => {
    await api("PUT", "config", changed);
    toast("Saved. Restarting…");
  };
  const editAsJson = () => {
    const value = JSON.stringify(configOf(draft), null, 2);
    const area = h("textarea", { value, rows: 16, spellcheck: false, "aria-label": "Config" });
    sheet("The whole config", area, {
      async "Save and restart"() {
        const changed = parseTyped(area.value, "This is not JSON.");
        await save(changed);
        for (const key of Object.keys(draft)) delete draft[key];
        Object.assign(draft, draftOf(changed));
        redraw();
      },
    });
  };
  const editor = form(".columns.wide", () => save(configOf(draft)));
  const redraw = () =>
    fill(
      editor,
      fault && h(".wide", notice(`The stored settings cannot be used (${fault}). Make new ones here.`)),
      h(
        ".column",
        outputsCard(draft, parts, redraw),
        card(
          "Power",
          numberField("Supply limit (mA)", draft, "max_milliamps", { placeholder: 500 }),
          hint("What your supply can give the LEDs. The light is dimmed to stay within it."),
        ),
        zonesCard(draft, redraw),
      ),
      h(
        ".column",
        card("Wi-Fi", wifiFields(draft.wifi, false)),
        timeCard(draft, redraw),
        card(
          "Device",
          h(
            ".fields",
            field("Device name", draft, "name", { placeholder: "tungsten" }),
            numberField("Push button's pin", draft.button, "pin", { placeholder: "None" }),
          ),
          hint(`The name is also the address, now ${device.status.wifi.hostname}.local.`),
          button("Edit everything as JSON", editAsJson),
        ),
        integrationsCard(draft),
      ),
      h(".savebar.wide", h("button.primary", "Save and restart")),
    );
  redraw();
  return [editor, h(".column", statusCard()), h(".column", backupCard())];
}
