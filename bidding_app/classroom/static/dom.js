// Building and showing elements. Text only ever becomes text nodes, so nothing that a user wrote can become markup.

const propertiesOf = new WeakMap();

/**
 * An element, as in el("p.aside", { id: "note" }, "Some ", el("b", "text")). The properties may be left out.
 * A child that is false, null or undefined leaves an empty place, so that those after it keep theirs.
 */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const given = children[0]?.constructor === Object ? children.shift() : {};
  const properties = { className: classes.join(" ").trim(), ...given };

  const element = document.createElement(tag || "div");
  for (const child of children.flat(Infinity)) {
    element.append(child || child === 0 ? child : "");
  }
  for (const [name, value] of Object.entries(properties)) {
    setProperty(element, name, value);
  }
  propertiesOf.set(element, properties);
  return element;
}

/** Replace what is shown. The keyboard stays where it was, unless the selector `focus` names a new place for it. */
export function show(content, focus) {
  const focusedId = document.activeElement.id;
  document.querySelector("main").replaceChildren(content);
  if (focus) {
    document.querySelector(focus)?.focus();
  } else if (focusedId) {
    document.getElementById(focusedId)?.focus({ preventScroll: true });
  }
}

/**
 * Make the page look like `content`, touching only what differs. A live page changes while someone types or taps,
 * and her text, her focus and a phone's keyboard must outlast that. An element with a new `key` starts afresh.
 */
export function update(content) {
  const shown = document.querySelector("main").firstChild;
  if (shown) {
    patch(shown, content);
  } else {
    show(content);
  }
}

/** A part from 0 to 1, as a length in CSS. */
export function percent(part) {
  return `${100 * part}%`;
}

function setProperty(element, name, value) {
  if (name === "style") {
    Object.assign(element.style, value);
  } else if (name.startsWith("aria-") || name === "role") {
    element.setAttribute(name, value);
  } else {
    element[name] = value;
  }
}

function patch(shown, wanted) {
  if (kindOf(shown) !== kindOf(wanted)) {
    shown.replaceWith(wanted);
    return;
  }
  if (shown instanceof Text) {
    if (shown.data !== wanted.data) shown.data = wanted.data;
    return;
  }
  patchChildren(shown, wanted);

  // The comparison is with what was last drawn, and not with the element, which the user may have edited since.
  const before = propertiesOf.get(shown);
  const after = propertiesOf.get(wanted);
  for (const [name, value] of Object.entries(after)) {
    if (value !== before[name]) setProperty(shown, name, value);
  }
  propertiesOf.set(shown, after);
}

function patchChildren(shown, wanted) {
  const present = [...shown.childNodes];
  const children = [...wanted.childNodes];
  children.forEach((child, place) => {
    if (place < present.length) {
      patch(present[place], child);
    } else {
      shown.append(child);
    }
  });
  for (const extra of present.slice(children.length)) {
    extra.remove();
  }
}

/** One node can be patched into another of the same kind. */
function kindOf(node) {
  const properties = propertiesOf.get(node) ?? {};
  return [node.nodeName, properties.id, properties.key, ...Object.keys(properties)].join();
}
