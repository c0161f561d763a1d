// The Scenes view: a tile for each, to play, save, change and delete.

// Tiles are painted as they scroll into sight, one by one, so that a tap never waits behind a hundred requests.
let painting = Promise.resolve();

function paintWhenSeen(tile, name) {
  const paint = async () => {
    if (!tile.isConnected) return;
    const scene = await get(named("scenes", name));
    if (scene.on === false) return;
    tile.style.setProperty("--paint", paintOf({ effect: "solid", ...scene }));
    tile.style.setProperty("--level", 0.35 + (0.65 * (scene.brightness ?? 255)) / 255);
  };
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.at(-1).isIntersecting) return;
    watcher.disconnect();
    // A tile that cannot be read stays plain. Playing it gives the reason.
    painting = painting.then(paint).catch(() => {});
  });
  watcher.observe(tile);
  return tile;
}

function sceneTile(name) {
  const isShowing = () => device.state.on && device.state.scene === name;
  const tile = h(
    ".tile",
    chip([h("i"), h("span", name)], isShowing, () => command({ scene: name }), {}, ".scene"),
    iconButton("more", "Edit " + name, () => editScene(name)),
  );
  return paintWhenSeen(tile, name);
}

const sceneFields = (title, scene) => [
  field("Name", title, "name", { required: true, autocapitalize: "sentences" }),
  h(
    ".fields",
    numberField("Fade in (seconds)", scene, "transition_ms", { scale: 1000, min: 0, placeholder: 0.4 }),
    numberField("Go back after (seconds)", scene, "duration_ms", {
      scale: 1000,
      min: 0,
      placeholder: "Never",
    }),
  ),
];

function saveScene() {
  const title = {};
  const times = {};
  sheet("Save this light as a scene", sceneFields(title, times), {
    Save: async () => store("scenes", title.name.trim(), { ...(await get("state")), ...times }),
  });
}

async function editScene(name) {
  const title = { name };
  // One that cannot be read can still be replaced or deleted.
  const scene = await get(named("scenes", name)).catch((error) => {
    if (error.status !== 409) throw error;
    return null;
  });
  const { play_key } = await get("keys");
  const link = `${location.origin}/${named("play", name)}?key=${encodeURIComponent(play_key)}`;
  const save = (body) => store("scenes", title.name.trim(), body, name);
  const { transition_ms, duration_ms, ...rest } = scene ?? {};
  const times = { transition_ms, duration_ms };
  const body = [
    sceneFields(title, times),
    linkToCopy("Link that plays it", link),
    hint("For a wall button or a phone shortcut. Its key can play scenes, and nothing else."),
  ];
  sheet(name, body, {
    ...(scene && { Save: () => save({ ...rest, ...times }) }),
    "Use the light as it is now": async () => save({ ...(await get("state")), ...times }),
    Delete: () => discard("scenes", name),
  });
}

async function scenesView() {
  const { scenes } = await get("scenes");
  const { playlists } = await get("playlists");
  return [
    h(
      ".wide",
      group(
        "Scenes",
        [button([icon("add"), "Save this light"], saveScene, ".new"), scenes.map(sceneTile)],
        ".tiles",
      ),
    ),
    h(".wide", playlistCard(playlists, scenes)),
  ];
}
