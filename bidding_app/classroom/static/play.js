// Play: a person against agents.

import { bidForm, items, itemsForm, latest, namesIn, progress, who } from "./board.js";
import { button, download } from "./controls.js";
import { el, show } from "./dom.js";
import { Game, bestFreeItem, screen, undoButton } from "./game.js";
import { setup } from "./setup.js";
import { reminder, tps } from "./terms.js";

export async function play(menu) {
  const game = new Game("play");

  async function start(chosen) {
    await game.start(chosen);
    draw(await game.goTo());
  }

  async function move(made) {
    draw(await game.move(made));
  }

  function newGame() {
    game.end();
    setup(menu, start, "#example");
  }

  async function save() {
    const record = await game.ask("/record");
    download("game.json", new Blob([JSON.stringify(record)], { type: "application/json" }));
  }

  async function hint() {
    const { safe, advice } = await game.ask("/help");
    const offers = advice.map(({ name, bid, why }) =>
      el(
        "p.advice",
        button(`${name}: ${bid}`, () => move(name), "", { title: menu.about[name] }),
        el("q", why),
      ),
    );
    const lead = el("p.aside", "What each strategy would bid in your place. Press one to bid as it would.");
    const strategies = advice.length > 0 ? [lead, ...offers, tps()] : [];
    document.querySelector(".help").replaceChildren(el("p", el("b", safe)), ...strategies);
  }

  function draw(scene) {
    const names = namesIn(scene);
    const stage = scene.results ? results(scene, names) : turn(scene, names, move);
    const tools = el(
      ".row.tools",
      scene.results ? button("Save the record", save) : button("Hint", hint),
      undoButton(game, draw),
      button("New game", newGame),
    );
    show(screen(scene, names, stage, tools, el(".help", { role: "status" }), reminder()), "#next");
  }

  setup(menu, start);
  if (game.saved) draw(await game.goTo());
}

function turn(scene, names, move) {
  const heading = el("h2", `Round ${scene.round}: you are ${names[scene.seat]}`);
  const held = progress(el("b", `You hold ${scene.goal.value}`), scene.goal, scene.seat);
  if (scene.choose) {
    return [heading, held, itemsForm(scene, names, move, bestFreeItem(scene))];
  }
  const { budget } = scene.agents[scene.seat];
  const range = el("small", `From 0 to your budget of ${budget}.`); // On a phone the budgets are out of sight.
  return [heading, held, items(scene, names), latest(scene, names), bidForm(move), range];
}

function results(scene, names) {
  const bars = scene.results.map((result) => {
    const label = el("span", who(names, result.seat), ` got ${result.value} (${result.percent})`);
    return el(".result", progress(label, result, result.seat));
  });
  return [
    el("h2", { id: "next", tabIndex: -1 }, "The game is over"),
    el(`p.verdict.${scene.outcome}`, scene.verdict),
    bars,
    items(scene, names),
  ];
}
