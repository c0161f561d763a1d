// The WebSocket: state, status and frames come in, and commands go out one at a time.

const SILENCE_MS = 6500; // three heartbeats
const RETRY_MS = [300, 1000, 2000, 4000];
const COMMAND_GAP_MS = 60;
const ANSWER_MS = 1000;
const DRAG_TRANSITION_MS = 150;

let socket = null;
let linkTimer;
let retries = 0;
let onAnswer = null;
let sending = false;
const commands = [];

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const isLinked = () => socket?.readyState === WebSocket.OPEN;

function openLink() {
  closeLink();
  if (document.hidden) return;
  socket = new WebSocket(location.origin.replace("http", "ws") + "/api/ws", [
    "tungsten",
    "token." + device.token,
  ]);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    retries = 0;
    device.linkFault = "";
    socket.onclose = () => loseLink();
    askForFrame();
  };
  socket.onmessage = ({ data }) => {
    expectHeartbeat();
    if (typeof data === "string") receive(JSON.parse(data));
    else showFrame(new Uint8Array(data));
  };
  // HTTP has just worked, so a socket that never opens was turned away. Commands still get through.
  socket.onclose = () => loseLink("No live view: too many pages are open");
  expectHeartbeat();
}

// A board that loses power closes nothing; it only falls silent.
function expectHeartbeat() {
  clearTimeout(linkTimer);
  linkTimer = setTimeout(loseLink, SILENCE_MS);
}

function closeLink() {
  clearTimeout(linkTimer);
  if (!socket) return;
  socket.onopen = socket.onmessage = socket.onclose = null;
  socket.close();
  socket = null;
}

function loseLink(fault = "Link lost. Trying again…") {
  closeLink();
  device.linkFault = fault;
  refresh();
  linkTimer = setTimeout(regainLink, RETRY_MS[Math.min(retries++, RETRY_MS.length - 1)]);
}

// The device may have restarted with other outputs, effects or keys.
async function regainLink() {
  try {
    await loadDevice();
    openLink();
  } catch (error) {
    if (error.status === 401) showSignIn("The device has a new token.");
    else loseLink();
  }
}

// The device has few sockets, so a page that nobody is looking at gives its own back.
function followVisibility() {
  if (document.hidden) closeLink();
  else if (!$("#app").hidden) regainLink();
}

function receive({ state, status, error }) {
  if (status) Object.assign(device.status, status);
  if (state) device.state = state;
  if (error) complain(error);
  if (state || error) onAnswer?.();
  if (!sending) refresh();
}

// While a control is dragged, each of its values replaces the one that still waits. `control` names it.
function command(changes, control) {
  if (control) changes = { ...changes, transition_ms: DRAG_TRANSITION_MS };
  if (control && commands.at(-1)?.control === control) commands.pop();
  commands.push({ changes, control });
  if (!sending) sendCommands();
}

async function sendCommands() {
  sending = true;
  while (commands.length) {
    const { changes } = commands.shift();
    const gap = pause(COMMAND_GAP_MS);
    if (isLinked()) {
      socket.send(JSON.stringify(changes));
      await Promise.race([new Promise((resolve) => (onAnswer = resolve)), pause(ANSWER_MS)]);
    } else {
      try {
        device.state = await api("POST", "state", changes);
      } catch (error) {
        commands.length = 0;
        complain(error.message);
      }
    }
    await gap;
  }
  sending = false;
  refresh();
}
