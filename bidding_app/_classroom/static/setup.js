// Choosing a table, editing it or uploading one, and seating the opponents.

import { button, call, choice, h, on, recall, remember, show, tell } from "./page.js";

export const draft = (menu) => recall("draft") ?? { example: "estate", table: menu.examples.estate.table, seat: 0, players: [] };

export function setup(menu, start, focus) {
  const state = structuredClone(draft(menu));
  const { table } = state;
  const change = (edit, focus) => (value) => {
    edit(value);
    state.seat = Math.min(state.seat, state.table.agents.length - 1);
    remember("draft", state);
    setup(menu, start, focus);
  };
  const cell = (list, index, label, style) => h(`input.${style}`, {
    value: list[index], "aria-label": label, maxLength: 60,
    oninput: (event) => {
      list[index] = event.target.value;
      remember("draft", state);
    },
  });
  const player = (seat) => state.players[seat] ?? ["tps", "aps"][seat % 2];
  const seating = (name, seat) => h("select", {
    id: `seat-${seat}`, "aria-label": `Who plays ${name}`, value: seat === state.seat ? "" : player(seat),
    onchange: on(change(({ value }) => (value ? (state.players[seat] = value) : (state.seat = seat)))),
    disabled: seat === state.seat,
  }, h("option", { value: "" }, "you"), menu.opponents.map((agent) => h("option", { value: agent }, agent)));
  const unused = (names, stem) => `${stem} ${[...names, 0].map((_, k) => names.length + 1 + k).find((k) => !names.includes(`${stem} ${k}`))}`;
  const remove = (label, lists, index) => lists[0].length > 1 && h("button.quiet", {
    type: "button", "aria-label": `Remove ${label}`,
    onclick: on(change(() => lists.forEach((list) => list.splice(index, 1)), "#add-item")),
  }, "×");
  const add = (id, label, full, edit) => h("button", { id, type: "button", disabled: full, onclick: on(change(edit)) }, label);

  const line = (label, cells, end) => h("tr", {}, h("th", { scope: "row" }, label), cells.map((c) => h("td", {}, c)), h("td", {}, end));
  const grid = h("table.editor", {},
    line("Agent", table.agents.map((_, k) => cell(table.agents, k, `Name of agent ${k + 1}`, `name.seat-${k}`))),
    line("Played by", table.agents.map(seating)),
    line("Entitlement", table.agents.map((name, k) => cell(table.entitlements, k, `Entitlement of ${name}`, "weight"))),
    table.items.map((item, j) => line(cell(table.items, j, `Name of item ${j + 1}`, "words"),
      table.agents.map((name, k) => cell(table.values[k], j, `${name}'s value for ${item}`, "")),
      remove(item, [table.items, ...table.values], j))),
    line("", table.agents.map((name, k) => remove(name, [table.agents, table.entitlements, table.values, state.players], k))));

  const reading = Object.entries(menu.reading).map(([name, options]) => choice(name, name, [["", "as found"], ...options], "", () => {}));
  const typed = ["encoding", "sheet"].map((id) => h(".field", {}, h("label", { htmlFor: id }, id), h("input", { id })));
  const options = h("details", {}, h("summary", {}, "How to read an uploaded file"), h(".row", {}, reading, typed));
  const upload = on(async (input) => {
    const [file] = input.files;
    input.value = "";
    const given = [...options.querySelectorAll("select, input")].filter((each) => each.value).map((each) => [each.id, each.value]);
    const read = await call(`upload?${new URLSearchParams([["name", file.name], ...given])}`, file).catch((error) => {
      options.open ||= error.message.includes("settle it");
      throw error;
    });
    change(() => Object.assign(state, { example: "", table: read.table }))();
    tell(read.warnings.join(" "));
  });
  const examples = [...(state.example ? [] : [["", "your file"]]), ...Object.keys(menu.examples)];
  const begin = () => start({
    table, seat: state.seat, seed: Math.floor(Math.random() * 2 ** 31),
    opponents: table.agents.map((_, seat) => player(seat)).filter((_, seat) => seat !== state.seat),
  });

  show(h(".columns.setup", {},
    h("section.card", {}, h("h2", {}, "Divide things by bidding"),
      h("p", {}, "Your entitlement is your budget. In each round everyone bids in secret. The highest bidder takes one or more items, and pays her bid for each."),
      h("p", {}, "Good play secures 3/5 of your AnyPrice share (APS), whatever the others do. Can you?"),
      h(".row", {}, choice("Example", "example", examples, state.example,
        change((name) => Object.assign(state, { example: name, table: menu.examples[name].table }))),
      button("Start the game", begin, "primary")),
      h("p.aside", {}, menu.examples[state.example]?.about),
      h(".field", {}, h("label", { htmlFor: "file" }, "Or upload a table (CSV, xlsx or JSON)"), h("input", { id: "file", type: "file", onchange: upload })),
      options),
    h("section.card", {}, h("h2", {}, "Who values what"), h(".scroll", {}, grid),
      h(".row", {},
        add("add-item", "Add an item", table.items.length >= menu.most.items, () => {
          table.items.push(unused(table.items, "Item"));
          table.values.forEach((row) => row.push("0"));
        }),
        add("add-agent", "Add an agent", table.agents.length >= menu.most.agents, () => {
          table.agents.push(unused(table.agents, "Agent"));
          table.entitlements.push(table.entitlements.at(-1));
          table.values.push([...table.values.at(-1)]);
        })))), focus);
}
