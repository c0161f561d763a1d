// Playlists, in the Scenes view.

const NEW_ENTRY_MS = 60000;

async function editPlaylist(name, scenes) {
  const title = { name };
  const newEntry = (at) => ({ scene: scenes[at % scenes.length], duration_ms: NEW_ENTRY_MS });
  const stored = name ? await get(named("playlists", name)) : { entries: [newEntry(0)] };
  const { entries, shuffle = false, repeat = true } = stored;
  const playlist = { entries, shuffle, repeat };
  const list = h(".stack");
  const splice = (...change) => {
    entries.splice(...change);
    showEntries();
  };
  const row = (entry, at) =>
    h(
      ".line.entry",
      select(`Scene ${at + 1}`, scenes, entry.scene, (scene) => (entry.scene = scene)),
      numberField("Seconds", entry, "duration_ms", { scale: 1000, min: 0, required: true }),
      Object.assign(
        iconButton("up", `Move scene ${at + 1} up`, () => splice(at - 1, 2, entry, entries[at - 1])),
        { disabled: !at },
      ),
      iconButton("close", `Remove scene ${at + 1}`, () => splice(at, 1)),
    );
  const showEntries = () => fill(list, entries.map(row));
  showEntries();
  const body = [
    field("Name", title, "name", { required: true, autocapitalize: "sentences" }),
    list,
    addButton("Add a scene", () => splice(entries.length, 0, newEntry(entries.length))),
    flagField("Shuffle", playlist, "shuffle"),
    flagField("Repeat", playlist, "repeat"),
  ];
  sheet(name ?? "New playlist", body, {
    Save: () => store("playlists", title.name.trim(), playlist, name),
    ...(name && { Delete: () => discard("playlists", name) }),
  });
}

function playlistCard(names, scenes) {
  const row = (name) => {
    const playing = () => device.state.playlist === name;
    const control = () =>
      playing()
        ? iconButton("stop", "Stop " + name, () => command({ playlist: null }))
        : iconButton("play", "Play " + name, () => command({ playlist: name }));
    return h(
      ".item",
      region(playing, control, ".round"),
      h(
        "span.grow",
        name,
        liveText("small", () => playing() && "Playing"),
      ),
      iconButton("more", "Edit playlist " + name, () => editPlaylist(name, scenes)),
    );
  };
  return card(
    "Playlists",
    names.length ? names.map(row) : hint("A playlist steps through your scenes, in order or shuffled."),
    scenes.length > 0 && addButton("New playlist", () => editPlaylist(undefined, scenes)),
  );
}
