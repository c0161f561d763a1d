// Backup to a file, and restore from one.

async function downloadBackup() {
  const text = JSON.stringify(await get("backup"), null, 2);
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  h("a", { href, download: `${device.status.name}-backup.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Small pieces, so that one bad scene does not stop the rest. The config is last: it restarts the board.
function piecesOf({ version, scenes, playlists, schedule, config }) {
  // Two spellings of one name go together, so that the second does not replace the first.
  const each = (shelf, things) => {
    const groups = new Map();
    for (const [name, thing] of Object.entries(things ?? {}))
      groups.set(name.normalize(), { ...groups.get(name.normalize()), [name]: thing });
    return [...groups.values()].map((group) => ({ [shelf]: group }));
  };
  return present([
    each("scenes", scenes),
    each("playlists", playlists),
    schedule && { schedule },
    config && { config },
  ]).map((piece) => ({ version, ...piece }));
}

async function restoreBackup(file) {
  const pieces = piecesOf(parseTyped(await file.text(), `${file.name} is not a backup.`) ?? {});
  if (!pieces.length) throw new Refusal(`${file.name} is not a backup.`);
  if (
    !(await ask(`Restore ${file.name}? It replaces the settings, and scenes of the same names.`, "Restore"))
  )
    return;
  const refused = [];
  let reply;
  for (const [at, piece] of pieces.entries()) {
    toast(`Restoring ${at + 1} of ${pieces.length}…`);
    reply = await api("POST", "restore", piece).catch((error) => {
      if (!error.status) throw error;
      refused.push(error.message);
    });
  }
  if (refused.length) {
    throw new Refusal(
      `${refused.length} of ${pieces.length} parts were not restored. The first: ${refused[0]}`,
    );
  }
  toast(reply.note ? `Restored, but for ${reply.note}.` : "Restored.");
}

function backupCard() {
  const onchange = () => {
    const [file] = picker.files;
    picker.value = "";
    return file && restoreBackup(file);
  };
  const picker = h("input", { type: "file", accept: ".json", hidden: true, onchange });
  return card(
    "Backup",
    hint("Settings, scenes, playlists and the schedule, in one file. It holds no passwords."),
    h(
      ".chips",
      button("Download", downloadBackup),
      button("Restore…", () => picker.click()),
      picker,
    ),
  );
}
