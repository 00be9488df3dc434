// Building elements, calling the server, and remembering. Text only ever becomes text nodes.

export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name || "div");
  element.classList.add(...classes.filter(Boolean));
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  for (const [key, value] of Object.entries(properties)) {
    if (key === "style") Object.assign(element.style, value);
    else if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  return element;
}

export function tell(text = "") {
  document.getElementById("message").textContent = text && text[0].toUpperCase() + text.slice(1);
}

// Actions run one after another, and a refusal is shown and changes nothing.
let queue = Promise.resolve();
export function act(action) {
  queue = queue.then(async () => {
    tell();
    document.body.setAttribute("aria-busy", "true");
    try {
      await action();
    } catch (error) {
      tell(error.message);
    }
    document.body.removeAttribute("aria-busy");
  });
}

// A control that was replaced while its click waited, as in a double click, does nothing.
export const on = (action) => (event) => {
  const control = event.currentTarget;
  event.preventDefault();
  act(() => control.isConnected && action(control));
};

export const button = (label, action, style = "") => h(`button.${style}`, { type: "button", onclick: on(action) }, label);

export function choice(label, id, options, value, action) {
  const entries = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  const list = entries.map(([key, text]) => h("option", { value: key }, text));
  const select = h("select", { id, value, onchange: on((control) => action(control.value)) }, list);
  return h(".field", {}, h("label", { htmlFor: id }, label), select);
}

// Replace what is shown. The keyboard stays where it was, unless `focus` names a new place for it.
export function show(content, focus) {
  const id = document.activeElement.id;
  document.querySelector("main").replaceChildren(content);
  const target = focus ? document.querySelector(focus) : id && document.getElementById(id);
  if (target) target.focus({ preventScroll: !focus });
}

export async function call(path, body) {
  const json = body && !(body instanceof Blob);
  const request = json ? { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } } : { body };
  const response = await fetch(`api/${path}`, body && { method: "POST", ...request }).catch(() => {
    throw new Error("the server does not answer; is bidding serve still running?");
  });
  const data = await response.json().catch(() => ({}));
  if (response.ok) return data;
  throw Object.assign(new Error(data.error ?? `the server failed (${response.status})`), { status: response.status });
}

// Each tab has a memory of its own, which outlasts a reload.
export const recall = (key) => JSON.parse(sessionStorage.getItem(key));
export const remember = (key, value) => sessionStorage.setItem(key, JSON.stringify(value));
