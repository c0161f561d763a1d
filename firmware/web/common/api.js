// What the page knows of the device, and HTTP. The device is small, so requests go one at a time.

const REQUEST_TIMEOUT_MS = 10000;
const STOPS_WORKING = "Any link, playlist or scheduled time that uses this name will stop working.";
const LINKS_STOP = "Playlists and the schedule will follow. A link that uses the old name will stop working.";

const device = { token: null, state: null, status: null, effects: [], palettes: {}, linkFault: "" };

let lastRequest = Promise.resolve();

function request(method, path, body) {
  const turn = lastRequest.then(() => exchange(method, path, body));
  lastRequest = turn.catch(() => {});
  return turn;
}

async function exchange(method, path, body) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), REQUEST_TIMEOUT_MS);
  let response, text;
  try {
    response = await fetch(path, {
      method,
      headers: device.token ? { Authorization: "Bearer " + device.token } : {},
      body: JSON.stringify(body),
      cache: "no-store",
      signal: patience.signal,
    });
    text = await response.text();
  } catch {
    throw new Refusal("The device does not answer.");
  } finally {
    clearTimeout(timer);
  }
  const unexplained = `The device's answer (${response.status}) makes no sense.`;
  const answer = parse(text || "{}", unexplained);
  if (!response.ok) throw new Refusal(answer.error ?? unexplained, response.status);
  return answer;
}

function parse(text, complaint) {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Refusal(`${complaint} ${error.message}`);
  }
}

// JSON as people write it, with comments and trailing commas.
function parseTyped(text, complaint) {
  const keepStrings = (found) => (found[0] === '"' ? found : found.replace(/./g, " "));
  for (const extras of [/"(\\.|[^"\\])*"|\/\/.*|\/\*[^]*?\*\//g, /"(\\.|[^"\\])*"|,(?=\s*[\]}])/g])
    text = text.replace(extras, keepStrings);
  return parse(text, complaint);
}

const api = (method, path, body) => request(method, "/api/" + path, body);
const get = (path) => api("GET", path);

function named(shelf, name) {
  // A browser would resolve these in the URL, and the request would go elsewhere.
  if (/^\.*$/.test(name)) throw new Refusal("A name must not be empty, or only dots.");
  return `${shelf}/${encodeURIComponent(name)}`;
}

// Stores a scene or a playlist that was called `former`, asking before it replaces another.
async function store(shelf, name, body, former) {
  const path = named(shelf, name);
  const isSame = (other) => other?.normalize() === name.normalize();
  const taken = !isSame(former) && (await get(shelf))[shelf].some(isSame);
  if (taken && !(await ask(`Replace “${name}”?`, "Replace"))) return false;
  const renamed = former && !isSame(former);
  if (renamed && !(await ask(`Rename “${former}”?`, "Rename", LINKS_STOP))) return false;
  await api("PUT", former ? named(shelf, former) : path, body);
  if (renamed) await api("POST", named(shelf, former) + "/rename", { name, replace: taken });
  await showView();
}

async function discard(shelf, name) {
  if (!(await ask(`Delete “${name}”?`, "Delete", STOPS_WORKING))) return false;
  await api("DELETE", named(shelf, name));
  await showView();
}

// A browser may refuse storage, as in the window that a captive network opens.
function storedToken(token) {
  try {
    if (token === null) localStorage.removeItem("token");
    else if (token) localStorage.setItem("token", token);
    return localStorage.getItem("token");
  } catch {
    return null;
  }
}
