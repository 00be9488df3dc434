// Part 1: a person against agents.

import { bidForm, items, latest, meter, progress, screen, undo } from "./board.js";
import { Game } from "./game.js";
import { button, h, show } from "./page.js";
import { setup } from "./setup.js";

export async function play(menu) {
  const game = new Game("play");
  const newGame = () => {
    game.end();
    setup(menu, start, "#example");
  };
  const move = async (made) => draw(await game.move(made));

  async function start(chosen) {
    await game.start(chosen);
    draw(await game.goTo());
  }

  async function save() {
    const record = new Blob([JSON.stringify(await game.ask("/record"))], { type: "application/json" });
    h("a", { href: URL.createObjectURL(record), download: "game.json" }).click();
  }

  function draw(scene) {
    const names = scene.agents.map((agent) => agent.name);
    const help = h(".help", { role: "status" });
    const hint = async () => {
      const { safe, advice } = await game.ask("/help");
      help.replaceChildren(h("p", {}, h("b", {}, safe)), ...advice.map(({ name, bid, why }) =>
        h("p.advice", {}, button(`${name}: ${bid}`, () => move(name)), h("q", {}, why))));
    };
    const stage = scene.results ? results(scene, names) : [
      h("h2", {}, `Round ${scene.round}: you are ${names[scene.seat]}`),
      progress("You hold", scene.goal, "guarantee", scene.seat),
      items(scene, names, move),
      latest(scene, names),
      !scene.choose && bidForm(move),
    ];
    const tools = h(".row.tools", {}, scene.results ? button("Save the record", save) : button("Hint", hint),
      undo(game, draw), button("New game", newGame));
    show(screen(scene, names, stage, tools, help), "#next");
  }

  setup(menu, start);
  if (game.saved) draw(await game.goTo());
}

function results(scene, names) {
  return [
    h("h2", { id: "next", tabIndex: -1 }, "The game is over"),
    h("p.verdict", {}, scene.verdict),
    scene.results.map((result) => h(".progress.result", {},
      h("p", {}, h("span", {}, h(`b.name.seat-${result.seat}`, {}, names[result.seat]), ` got ${result.value} (${result.percent})`),
        h("span.key.floor", {}, result.guarantee === null ? "no guarantee" : `guarantee ${result.guarantee}`),
        h("span.key", {}, `APS ${result.aps}`)),
      meter(result, result.seat))),
    items(scene, names),
  ];
}
