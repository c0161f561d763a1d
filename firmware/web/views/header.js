// What stays on screen: power, brightness, what is showing, and anything that is wrong.

function showingNow() {
  const { on, scene, playlist, effect, color } = device.state;
  if (device.status.streaming) return "Showing a stream";
  if (!on) return "Off";
  const steady = kelvinOf(color) ? kelvinOf(color) + " K" : "Colour";
  return present([playlist, scene ?? (effect === "solid" ? steady : titled(effect))]).join(" · ");
}

function warningNow() {
  return device.linkFault || (device.status.limited ? "Dimmed by the power limit" : "");
}

function buildHeader() {
  const draw = () => (device.status.milliamps ? ` · ${Math.round(device.status.milliamps)} mA` : "");
  const markLink = () => document.body.classList.toggle("lost", Boolean(device.linkFault));
  fill(
    $("#name"),
    liveText("span", () => device.status.name),
  );
  fill(
    $("#showing"),
    liveText("span", () => (warningNow() ? "" : showingNow() + draw())),
  );
  fill($("#warning"), liveText("span", warningNow), h("span", { sync: markLink }));

  const switchOver = () => command({ on: !device.state.on });
  fill(
    $("#power"),
    chip(icon("power"), () => device.state.on, switchOver, { "aria-label": "Power" }, ".power"),
  );
  fill(
    $("#brightness"),
    slider({
      label: "Brightness",
      steps: LEVELS,
      text: percentOf255,
      get: () => device.state.brightness,
      set: (brightness) => command({ on: true, brightness }, "brightness"),
    }),
  );

  let dismissed = null;
  const notices = () => {
    // An error that goes and comes back is news.
    if (!device.status.error) dismissed = null;
    return [
      device.status.safe_mode &&
        "Safe mode: the device crashed again and again. Check its settings, then restart.",
      device.status.error !== dismissed && device.status.error,
    ];
  };
  const dismiss = () => {
    dismissed = device.status.error;
    refresh();
  };
  const show = (text, at) => text && notice(text, at > 0 && iconButton("close", "Dismiss", dismiss));
  fill(
    $("#notices"),
    region(notices, () => notices().map(show)),
  );
}
