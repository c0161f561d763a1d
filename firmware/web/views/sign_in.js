// What comes before the controls: signing in, and first set-up on the device's own network.

const signedInLink = (host) => `http://${host}/#token=${encodeURIComponent(device.token)}`;

function showDoor(title, ...children) {
  closeLink();
  $("#app").hidden = true;
  fill($("#door"), h("main.card", h(".filament"), h("h1", title), children));
}

// The token in a signed-in link, or the text itself.
const tokenIn = (text) => (new URLSearchParams(text.split("#")[1]).get("token") ?? text).trim();

// Resolves to whether the device takes this token.
async function tryToken(token) {
  // Nothing else fits in a WebSocket's subprotocol.
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(token ?? "")) return false;
  device.token = token;
  try {
    await loadDevice();
    return true;
  } catch (error) {
    if (error.status !== 401) throw error;
    device.token = null;
    return false;
  }
}

function showSignIn(reason) {
  const typed = {};
  const signIn = async () => {
    if (!(await tryToken(tokenIn(typed.token)))) throw new Refusal("That is not this device's token.");
    storedToken(device.token);
    await showControls();
  };
  showDoor(
    "Sign in",
    form(
      ".stack",
      signIn,
      reason && notice(reason),
      field("Token, or a signed-in link", typed, "token", { type: "password", required: true }),
      h("button.primary", "Sign in"),
      hint("Lost it? Plug the board into a computer and run ", h("code", "tungsten token"), "."),
    ),
  );
}

async function showSetUp() {
  const [config, fault] = await loadConfig();
  const draft = draftOf(config);
  const { name, wifi } = device.status;
  // Shown before saving too: a phone closes this window as soon as the set-up network goes.
  const link = () => linkToCopy("Your link to this light", signedInLink(wifi.hostname + ".local"));
  const join = async () => {
    await api("PUT", "config", configOf({ timezone: browserTimezone(), ...draft }));
    showDoor(
      `Joining ${draft.wifi.ssid}`,
      hint("Put your phone back on that network, then open this link."),
      link(),
      hint("If the light cannot join, its set-up network comes back and you can try again."),
    );
  };
  showDoor(
    `Set up ${name}`,
    form(
      ".stack",
      join,
      hint("Choose the 2.4 GHz network that this light should join."),
      fault && notice("It has no usable settings, so saving makes new ones. Set up its LEDs afterwards."),
      wifiFields(draft.wifi, true),
      link(),
      hint("Copy it now and keep it: it signs you in once the light is on your network."),
      h("button.primary", "Save and join"),
      button("Use it without Wi-Fi", showControls),
    ),
  );
}
