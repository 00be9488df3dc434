// Part 3: the person holds all the other money, sees her bid, and wins ties.

import { bidForm, items, latest, progress, rounds, screen, undo } from "./board.js";
import { Game } from "./game.js";
import { button, choice, h, recall, remember, show } from "./page.js";

export async function adversary(menu) {
  const game = new Game("adversary");
  let chosen = recall("duel") ?? { example: "heirloom", target: "naive" };
  const move = async (made) => draw(await game.move(made), "#next");

  async function start(change, focus) {
    const wanted = { ...chosen, ...change };
    await game.start({ table: menu.examples[wanted.example].table, opponents: [wanted.target], duel: true });
    remember("duel", (chosen = wanted));
    draw(await game.goTo(), focus);
  }

  function draw(scene, focus) {
    const names = [chosen.target, "Adversary"];
    const help = h(".help", { role: "status" });
    const solve = async () => {
      const line = await game.ask("/help");
      help.replaceChildren(h("p", {}, h("b", {}, `The audit's best line. ${line.verdict}`)), ...rounds(line.rounds, names));
    };
    const her = scene.her_bid;
    const onward = scene.results && chosen.target === "naive" && button("Now try aps", () => start({ target: "aps" }, "#next"), "primary");
    show(screen(scene, names,
      h("h2", {}, `Push ${chosen.target} below 3/5 of her APS`),
      h("p.aside", {}, "You hold all the other money, you see her bid first, and you win ties. The values are hers."),
      progress("She holds", scene.goal, "push below", 0),
      items(scene, names, move),
      latest(scene, names),
      her && [
        h("p.prompt", {}, `She bids ${her.text}.`, h("q", {}, her.why)),
        bidForm(move, her.can_match && button("Match her", () => move("match")), button("Let her win", () => move("0"))),
      ],
      scene.results && h("p.verdict", { id: "next", tabIndex: -1 }, scene.verdict),
      h(".row.tools", {}, onward, button("Show the solution", solve), undo(game, (back) => draw(back, "#next")),
        button("Start again", () => start({}, "#next"))),
      help,
      h(".row.tools", {},
        choice("Her strategy", "target", menu.targets, chosen.target, (target) => start({ target })),
        choice("Example", "example", Object.keys(menu.examples), chosen.example, (example) => start({ example })))), focus);
  }

  if (game.saved) draw(await game.goTo());
  else await start({});
}
