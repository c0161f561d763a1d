// Builds elements. Strings only ever become text nodes, so no name can turn into markup.

const $ = (selector) => document.querySelector(selector);

// A failure with a sentence for the user.
class Refusal extends Error {
  constructor(sentence, status = 0) {
    super(sentence);
    this.status = status;
  }
}

const showingRefusals = (work) => async (event) => {
  try {
    await work(event);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    complain(error.message);
  }
};

const present = (children) => children.flat(9).filter((child) => child || child === 0);

// h("p.hint", {title: "…"}, "text"). A `sync` function runs now and after each change of state.
function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  if (classes.length) element.classList.add(...classes);
  if (properties?.constructor !== Object) {
    children.unshift(properties);
    properties = {};
  }
  element.append(...present(children));
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (key.startsWith("on")) element[key] = showingRefusals(value);
    else if (key.startsWith("--")) element.style.setProperty(key, value);
    else if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  if (element.sync) {
    element.dataset.live = "";
    element.sync(element);
  }
  return element;
}

function refresh() {
  for (const element of document.querySelectorAll("[data-live]")) {
    if (element.isConnected) element.sync(element);
  }
}

// Replaces the children, and leaves the keyboard's focus where it was.
function fill(parent, ...children) {
  const stops = () => [...parent.querySelectorAll("button, input, select, textarea")];
  const at = stops().indexOf(document.activeElement);
  parent.replaceChildren(...present(children));
  if (at >= 0) (stops()[at] ?? stops().pop())?.focus({ preventScroll: true });
}

// A part of the page that is built again whenever `shape()` changes.
function region(shape, build, selector = ".region") {
  let built = null;
  const sync = (element) => {
    const now = JSON.stringify(shape());
    if (now !== built) fill(element, build());
    built = now;
  };
  return h(selector, { sync });
}

const liveText = (selector, text) => region(text, text, selector);

const ICONS = {
  power: "M12 3v9M6.6 6.6a8 8 0 1 0 10.8 0",
  light: "M9.5 21h5M9 17.5c0-3-3-4.5-3-8.5a6 6 0 0 1 12 0c0 4-3 5.5-3 8.5z",
  scenes: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  schedule: "M12 3a9 9 0 1 0 .01 0M12 7v5l3 2",
  settings: "M4 7h9m4 0h3M4 17h3m4 0h9M15 5a2 2 0 1 0 .01 0M9 15a2 2 0 1 0 .01 0",
  more: "M5 11.5v1M12 11.5v1M19 11.5v1",
  close: "M6 6l12 12M18 6L6 18",
  add: "M12 5v14M5 12h14",
  up: "M6 14l6-6 6 6",
  play: "M8 5v14l11-7z",
  stop: "M7 7h10v10H7z",
};

function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", true);
  path.setAttribute("d", ICONS[name]);
  svg.append(path);
  return svg;
}

const button = (label, onclick, kind = "") => h("button" + kind, { type: "button", onclick }, label);
const iconButton = (name, label, onclick) =>
  h("button.icon", { type: "button", onclick, title: label, "aria-label": label }, icon(name));
const addButton = (label, onclick) => button([icon("add"), label], onclick);
const hint = (...text) => h("p.hint", text);
const notice = (text, control) => h(".notice", h("p", text), control);
const card = (title, ...children) => h("section.card", { "aria-label": title }, h("h2", title), children);
const titled = (name) =>
  (name[0].toUpperCase() + name.slice(1)).replaceAll("_", " ").replace(/(col)or\b/gi, "$1our");

function form(selector, submit, ...children) {
  let busy = false;
  const onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await submit();
    } finally {
      busy = false;
    }
  };
  return h("form" + selector, { onsubmit }, children);
}

let toastTimer;

function toast(text, bad = false) {
  fill($("#toast"), h(bad ? "p.bad" : "p", text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill($("#toast")), bad ? 12000 : 3000);
}

// An open sheet covers the toast, so it shows errors itself.
function complain(sentence) {
  const inSheet = [...document.querySelectorAll("dialog[open] .error")].pop();
  if (!inSheet) return toast(sentence, true);
  inSheet.textContent = sentence;
  inSheet.scrollIntoView({ block: "nearest" });
}

// A dialog. `actions` maps labels to functions, and Enter runs the first. One that returns false keeps it open.
// Resolves to whether an action closed it.
function sheet(title, body, actions) {
  const runners = Object.values(actions).map((work) => async () => {
    if ((await work()) !== false) dialog.close("done");
  });
  const buttons = Object.keys(actions).map((label, at) =>
    at ? button(label, runners[at], label === "Delete" ? ".danger" : "") : h("button.primary", label),
  );
  const dialog = h(
    "dialog",
    { "aria-label": title },
    form(
      ".stack",
      runners[0],
      h("h2", { tabIndex: -1 }, title),
      body,
      h("p.error", { role: "alert" }),
      h(
        ".actions",
        buttons,
        button("Cancel", () => dialog.close()),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  // Only a field that must be filled in is worth a phone's keyboard.
  (dialog.querySelector("input:invalid") ?? dialog.querySelector("h2")).focus();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
}

const ask = (question, verb, detail) => sheet(question, hint(detail), { [verb]() {} });
