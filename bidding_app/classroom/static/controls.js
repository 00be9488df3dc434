// Buttons and fields, and the running of what they ask for.

import { el } from "./dom.js";

let lastAction = Promise.resolve();

// A refusal may cover the clock, and has been read once she mends what she typed.
addEventListener("input", () => tell(""));

/** Run an action after those before it. A refusal is shown, and changes nothing. */
export function act(action) {
  lastAction = lastAction.then(async () => {
    tell("");
    document.body.setAttribute("aria-busy", "true");
    try {
      await action();
    } catch (error) {
      tell(error.message);
    }
    document.body.removeAttribute("aria-busy");
  });
}

/**
 * An event handler that acts.
 * A control that was replaced while its click waited, as in a double click, does nothing.
 */
export function on(action) {
  return (event) => {
    const control = event.currentTarget;
    event.preventDefault();
    act(() => control.isConnected && action(control));
  };
}

/** Show a refusal, or with no text clear the last one. */
export function tell(text) {
  document.getElementById("message").textContent = text && sentence(text);
}

export function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}

export function sentence(text) {
  return capitalised(text).replace(/([^.?!])$/, "$1.");
}

/** "1 game" or "3 games". */
export function counted(number, noun) {
  return number === 1 ? `1 ${noun}` : `${number} ${noun}s`;
}

export function button(label, action, style = "", properties = {}) {
  return el(`button.${style}`, { key: label, type: "button", onclick: on(action), ...properties }, label);
}

/** A control with its label above it, and perhaps a line of help below. The control needs an id. */
export function field(label, control, help) {
  return el(".field", el("label", { htmlFor: control.id }, label), control, help && el("small", help));
}

/** A labelled list. An option is its own text, or a pair of its value and its text. */
export function choice(label, id, options, value, action, help) {
  const entries = options.map((option) => {
    const [key, text] = Array.isArray(option) ? option : [option, option];
    return el("option", { value: key }, text);
  });
  const select = el("select", { id, value, onchange: on((control) => action(control.value)) }, entries);
  return field(label, select, help);
}

export function download(name, blob) {
  el("a", { href: URL.createObjectURL(blob), download: name }).click();
}
