// The form with which a teacher opens a room.

import { choice, counted, field, on } from "./controls.js";
import { el } from "./dom.js";
import { call } from "./server.js";
import { uploader } from "./upload.js";

// Among the examples' names.
const RANDOM = "(random)";
const UPLOAD = "(upload)";
// Among the rules for entitlements.
const TYPED = "(typed)";

export function newRoom(menu, key) {
  const settings = { ...menu.defaults }; // As the server takes them.
  const chosen = { source: RANDOM, fileName: "", weights: "" };
  const form = el("form.card", { onsubmit: on(open) });

  async function open() {
    if (chosen.source === UPLOAD && !settings.table) {
      throw new Error("upload a table first, and press Use this table");
    }
    const entitlements = settings.entitlements === TYPED ? chosen.weights : settings.entitlements;
    const { code } = await call("teacher/rooms", { ...settings, entitlements }, key);
    location.search = `?room=${code}`;
  }

  /** A table brings its own group size and entitlements, as a start. */
  function useTable(table) {
    settings.table = table;
    settings.entitlements = table ? "table" : "equal";
    const nPeople = table?.agents.length;
    if (nPeople >= 2 && nPeople <= menu.most.group_size) settings.group_size = nPeople;
  }

  function pickSource(source) {
    chosen.source = source;
    useTable(menu.examples[source]?.table ?? null);
    draw("table");
  }

  function useUpload(table, fileName) {
    chosen.fileName = fileName;
    useTable(table);
    draw("group_size");
  }

  function list(label, name, options, help) {
    function pick(value) {
      settings[name] = value;
      draw(name);
    }
    return choice(label, name, options, settings[name], pick, help);
  }

  function number(label, name, least, help) {
    const properties = {
      id: name,
      type: "number",
      required: true,
      min: least,
      max: menu.most[name],
      value: settings[name],
    };
    const oninput = (event) => (settings[name] = event.target.valueAsNumber);
    return field(label, el("input", { ...properties, oninput }), help);
  }

  function aboutTable() {
    const { table } = settings;
    if (chosen.source === RANDOM)
      return "Each group gets new values in each game, so nobody knows anyone else's.";
    if (!table) return "A row for each person, and a column for each item.";
    const about = menu.examples[chosen.source]?.about ?? `${chosen.fileName}.`;
    const rows = counted(table.agents.length, "row");
    return `${about} It has ${rows} of values and ${counted(table.items.length, "item")}.`;
  }

  function tableFields() {
    const sources = [
      [RANDOM, "Random values for each group"],
      [UPLOAD, "A file of yours"],
      ...Object.keys(menu.examples),
    ];
    const send = (query, file) => call(`teacher/upload?${query}`, file, key);
    return [
      el(
        ".row.top",
        choice("Table", "table", sources, chosen.source, pickSource, aboutTable()),
        chosen.source === RANDOM && number("Items", "n_items", 2),
      ),
      chosen.source === UPLOAD && uploader("Upload a table (CSV, Excel or JSON)", send, useUpload),
    ];
  }

  function groupFields() {
    const rules = [
      ["equal", "Equal"],
      ["random", "Random"],
      [TYPED, "As I type them"],
    ];
    if (settings.table) rules.unshift(["table", "As in the table"]);
    const oninput = (event) => (chosen.weights = event.target.value);
    const weights = el("input", {
      id: "weights",
      required: true,
      value: chosen.weights,
      placeholder: "5 3 2",
      oninput,
    });
    return el(
      ".row.top",
      number("Group size", "group_size", 2, "Bots fill the empty seats."),
      list("Entitlements", "entitlements", rules, "The part of the whole that each seat is owed."),
      settings.entitlements === TYPED && field("A weight for each seat", weights),
    );
  }

  function strategyList(label, name) {
    const strategies = [...new Set([...menu.featured, ...Object.keys(menu.about)])];
    return list(label, name, strategies, menu.about[settings[name]]);
  }

  function draw(focusId) {
    const fields = el(
      "div",
      el("h2", "Open a room"),
      tableFields(),
      groupFields(),
      el(
        ".row.top",
        number("Games", "n_games", 1, "Seats rotate after each game."),
        number("Seconds for a move", "move_seconds", 0, "0 for no limit."),
      ),
      el(
        ".row.top",
        strategyList("Bots play", "bots"),
        strategyList("Stand-in, when time runs out", "stand_in"),
      ),
      el("button.primary", "Open the room"),
    );
    form.replaceChildren(fields);
    if (focusId) document.getElementById(focusId).focus();
  }

  draw();
  return form;
}
