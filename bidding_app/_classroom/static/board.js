// The pieces of a game's screen, shared by Play and Be the adversary.

import { button, h, on } from "./page.js";

const percent = (part) => `${100 * part}%`;
const who = (names, seat) => h(`b.name.seat-${seat}`, {}, names[seat]);

export function meter({ marks: [value, guarantee, aps] }, seat) {
  return h(`.meter.seat-${seat}`, { "aria-hidden": "true" },
    h(".fill", { style: { width: percent(value) } }),
    guarantee > 0 && h(".mark.floor", { style: { left: percent(guarantee) } }),
    aps > 0 && h(".mark", { style: { left: percent(aps) } }));
}

export function progress(label, goal, floorName, seat) {
  return h(".progress", {},
    h("p", {}, h("b", {}, `${label} ${goal.value}`),
      h("span.key.floor", {}, `${floorName} ${goal.guarantee}`), h("span.key", {}, `APS ${goal.aps}`)),
    meter(goal, seat));
}

export function budgets(scene, names) {
  return h("section.card", {}, h("h2", {}, "Budgets"), scene.agents.map((agent, seat) =>
    h(`.budget.seat-${seat}`, {},
      h("p", {}, h("span", {}, who(names, seat), " ", h("small", {}, seat === scene.seat ? "you" : agent.player !== names[seat] && agent.player)),
        h("b", {}, agent.budget)),
      h(".meter", {}, h(".fill", { style: { width: percent(agent.part) } })))));
}

// The items. While the person chooses, the free ones are checkboxes, with the best one ticked.
export function items(scene, names, take) {
  const best = scene.items.find((item) => item.owner === null);
  const tiles = h(".items", {}, scene.items.map((item) => {
    const text = [h("span", {}, item.name), h("b", {}, item.value)];
    if (item.owner !== null) return h(`.item.taken.seat-${item.owner}`, {}, text, h("small", {}, names[item.owner]));
    if (!scene.choose) return h(".item", {}, text);
    return h("label.item", {}, text, h("input", { type: "checkbox", value: item.id, checked: item === best }));
  }));
  if (!scene.choose) return tiles;
  const chosen = (form) => [...form.querySelectorAll(":checked")].map((box) => Number(box.value));
  return h("form", { onsubmit: on((form) => take(chosen(form))) }, tiles,
    h(".row", {}, h("p.prompt", {}, `You win. Take up to ${scene.choose.most}, at ${scene.choose.price} each.`),
      h("button.primary", { id: "next" }, "Take")));
}

export function bidForm(bid, ...more) {
  const input = h("input", { id: "next", autocomplete: "off", maxLength: 60, required: true, placeholder: "0.25, 1/4, 25% or all" });
  return h("form.row", { onsubmit: on(() => bid(input.value)) },
    h(".field", {}, h("label", { htmlFor: "next" }, "Your bid for each item"), input),
    h("button.primary", {}, "Bid"), more);
}

export function rounds(played, names) {
  return played.map((round, index) => h("article.round", {},
    h("h3", {}, `Round ${index + 1}: `, who(names, round.winner), round.tie ? " (on a tie)" : "",
      round.items.length ? `, with ${round.items.join(", ")}` : ""),
    round.bids.map(({ bid, why }, seat) =>
      h("p", {}, who(names, seat), " bid ", h("b", {}, bid), why && h("q", {}, why)))));
}

// On a phone the bids are out of sight, so the last round is also told beside the items.
export function latest(scene, names) {
  const last = scene.rounds.at(-1);
  return last && !scene.choose && h("p.latest", {}, who(names, last.winner), ` took ${last.items.join(", ")} with a bid of ${last.bids[last.winner].bid}.`);
}

export function screen(scene, names, ...stage) {
  const log = rounds(scene.rounds, names).reverse();
  return h(".columns", {}, h("section.card", {}, stage),
    h("div", {}, budgets(scene, names),
      log.length > 0 && h("section.card", {}, h("h2", {}, "Bids and reasons"), log)));
}

export const undo = (game, draw) => game.saved.moves.length > 0 && button("Undo", async () => draw(await game.undo()));
