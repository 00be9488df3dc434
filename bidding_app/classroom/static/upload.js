// Uploading a table. The page shows how the file was read, and offers the other ways to read it, before it is used.

import { button, capitalised, field, on, sentence } from "./controls.js";
import { el } from "./dom.js";

/**
 * A file field, with the reading below it.
 * `send(query, file)` asks the server to read the file, and `use(table, name)` gets the table that the person accepts.
 */
export function uploader(label, send, use) {
  const report = el("div", { role: "status" });

  async function read(file, options) {
    const reread = (other) => read(file, other);
    try {
      const { table, reading } = await send(queryFor(file, options), file);
      report.replaceChildren(account(reading, reread, () => use(table, file.name)));
    } catch (error) {
      if (!error.choices) throw error;
      report.replaceChildren(trouble(error, reread));
    }
    report.querySelector("h3").focus();
  }

  function picked(input) {
    const [file] = input.files;
    input.value = ""; // So that the same file can be picked again, once it is mended.
    report.replaceChildren();
    return file && read(file, {});
  }

  const input = el("input", { id: "file", type: "file", onchange: on(picked) });
  return el("div", field(label, input), report);
}

function queryFor(file, options) {
  const query = new URLSearchParams({ name: file.name });
  for (const [option, given] of Object.entries(options)) {
    for (const value of [given].flat()) query.append(option, value);
  }
  return query;
}

function account(reading, reread, accept) {
  const [people, items] = reading.summary;
  const notes = [...reading.left_out, ...reading.guessed].map((note) =>
    el("li", sentence(note.text), ways(note.choices, reread)),
  );
  return el(
    ".reading",
    el("h3", { tabIndex: -1 }, `How ${reading.file} was read`),
    el("ul", el("li", people), el("li", items), notes),
    button("Use this table", accept, "primary"),
  );
}

function trouble(error, reread) {
  const heading = error.choices.length > 0 ? "How should this file be read?" : "This file cannot be used";
  return el(
    ".reading.trouble",
    el("h3", { tabIndex: -1 }, heading),
    el("p", error.message),
    ways(error.choices, reread),
  );
}

function ways(choices, reread) {
  return choices.map(({ label, options, outcome }) =>
    el(
      "p.way",
      button(capitalised(label), () => reread(options)),
      el("small", `Gives ${outcome}`),
    ),
  );
}
