// Part 2: the APS as a game. The person sets prices, and the chooser buys the best that she can afford.

import { act, button, call, choice, h, recall, remember, show } from "./page.js";
import { draft } from "./setup.js";

const OWN = "your table from Play";

export async function price(menu) {
  const fresh = (example, seat) => {
    const table = example === OWN ? draft(menu).table : menu.examples[example].table;
    return { example, table, seat, tags: table.values[seat].map(() => "10"), revealed: false };
  };
  let state = recall("price") ?? fresh("estate", 1);

  async function open(next, focus) {
    const proof = next.revealed && (await call("proof", next));
    const bought = await call("shop", next);
    remember("price", (state = next));
    const tags = [...state.tags];
    const outcome = h("div", { role: "status" });
    const top = 2 * Math.max(3, ...tags.map(Number).filter(Number.isFinite));
    const rows = bought.items.map((item, k) => {
      const edit = (event) => {
        tags[k] = slider.value = box.value = event.target.value;
        if (event.type === "change") act(reprice);
      };
      const slider = h("input", { type: "range", max: top, value: tags[k], "aria-label": `Price of ${item.name}`, oninput: edit, onchange: edit });
      const box = h("input", { value: tags[k], maxLength: 60, inputMode: "decimal", "aria-label": `Points on ${item.name}`, onchange: edit });
      return h("tr", {}, h("th", { scope: "row" }, item.name), h("td", {}, item.value), h("td.slider", {}, slider), h("td", {}, box), h("td.cost"));
    });

    function update({ items, value, cost, budget, verdict }) {
      items.forEach((item, k) => {
        rows[k].classList.toggle("chosen", item.chosen);
        rows[k].lastChild.textContent = item.price;
      });
      const names = items.filter((item) => item.chosen).map((item) => item.name).join(", ") || "nothing";
      outcome.replaceChildren(h("p.big", {}, value),
        h("p", {}, "She buys ", h("b", {}, names), `. That costs ${cost}, and her budget is ${budget}.`), h("p.verdict", {}, verdict));
    }

    async function reprice() {
      const next = { ...state, tags: [...tags] };
      update(await call("shop", next));
      remember("price", (state = next));
    }

    const reveal = async () => open({ ...state, revealed: true, tags: (await call("proof", state)).tags }, "#proof");
    update(bought);
    show(h("div", {}, h(".columns.shop", {},
      h("section.card", {}, h("h2", {}, `Hold ${state.table.agents[state.seat]} down with prices`),
        h("p.aside", {}, "Spread points over the items. They are scaled to prices that sum to 1."),
        h("table.prices", {}, h("tr", {}, h("th", {}, "Item"), h("th", {}, "Value"), h("th.slider"), h("th", {}, "Points"), h("th", {}, "Price")), rows)),
      h("div", {}, h("section.card", {}, h("h2", {}, "The best that she can afford"), outcome,
        button("Reveal the worst prices", reveal, "primary")),
      h("section.card", {}, h(".row", {},
        choice("Example", "example", [...Object.keys(menu.examples), OWN], state.example, (name) => open(fresh(name, 0))),
        choice("Chooser", "chooser", [...state.table.agents.entries()], state.seat, (seat) => open(fresh(state.example, Number(seat)))))))),
    proof && bundles(proof, bought)), focus);
  }

  await open(state);
}

function bundles(proof, { items, budget }) {
  const line = (head, cells) => h("tr", {}, h("th", { scope: "row" }, head), cells.map((cell) => h("td", {}, cell)));
  return h("section.card", {}, h("h2", { id: "proof", tabIndex: -1 }, `Her APS is ${proof.aps}: why no prices hold her lower`),
    h("p", {}, `Draw one of these bundles by its weight. No item is drawn with a chance above ${budget}, so at any prices a bundle costs at most ${budget} on average. She can afford one of them, and each is worth ${proof.aps} or more.`),
    h("ul.narrow", {}, proof.bundles.map((bundle) =>
      h("li", {}, h("b", {}, bundle.weight), `: ${bundle.items.map((k) => items[k].name).join(", ") || "nothing"} (worth ${bundle.value})`))),
    h(".scroll.wide", { tabIndex: 0 }, h("table.bundles", {},
      h("tr", {}, ["Weight", "Value", ...items.map((item) => item.name)].map((name) => h("th", {}, name))),
      proof.bundles.map((bundle) => line(bundle.weight, [bundle.value, ...items.map((_, k) => (bundle.items.includes(k) ? "●" : ""))])),
      line("Chance", ["", ...proof.loads]))));
}
