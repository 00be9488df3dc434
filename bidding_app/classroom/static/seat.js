// A student's seat in a live game: her turn, and then her result.

import { bidForm, budgets, items, itemsForm, latest, log, namesIn, progress } from "./board.js";
import { el } from "./dom.js";
import { secondsNow } from "./server.js";
import { STRATEGIES, reminder } from "./terms.js";

const HURRY_SECONDS = 10;
const PARTS_OF_BUDGET = [
  ["third", "A third"],
  ["half", "Half"],
  ["all", "All"],
];

/** A name for what she is being asked. While it stays the same, so does what she has typed or ticked. */
export function turnOf({ game }) {
  if (!game) return "waiting";
  return [game.number, game.round, game.choosing, game.stopped].join();
}

export function gameScreen(view, move) {
  const { game } = view;
  const names = namesIn(game);
  const stage = el(
    "section.card",
    el(".title", el("h2", { tabIndex: -1 }, `Game ${game.number}, round ${game.round}`), clock(view)),
    view.paused && el("p.verdict.lucky", { role: "status" }, "Your teacher has paused the game."),
    progress(el("b", `You hold ${game.goal.value}`), game.goal, game.seat),
    el("div", { key: turnOf(view) }, turn(view, names, move)),
    reminder(),
  );
  const side = el(
    "div",
    budgets(game, names, (seat) => remark(game, seat)),
    log("Bids", game, names),
  );
  return el(".columns", stage, side);
}

export function resultScreen(view, whatNext) {
  const { game } = view;
  const names = namesIn(game);
  const title = `Game ${game.number} ${game.stopped ? "was stopped" : "is over"}`;
  const result = el(
    "section.card",
    el("h2", { tabIndex: -1 }, title),
    game.over && score(game.goal),
    game.over && review(game.review),
    timeoutNotice(view),
    progress(el("b", `You got ${game.goal.value}`), game.goal, game.seat),
    game.review && comparison(game.review),
    items(game, names),
    reminder(),
  );
  return el(
    ".columns",
    el("div", result, whatNext),
    el("div", log("Round by round", game, names, game.review?.moves)),
  );
}

function score({ aps, percent }) {
  if (aps === "0") return el("p", "Your APS was 0: some prices would have left you nothing of value.");
  return el("p", el("span.big", percent), " of your APS");
}

function clock(view) {
  const seconds = secondsNow(view, view.game.seconds_left);
  if (seconds === null) return null;
  return el(seconds <= HURRY_SECONDS ? "span.clock.hurry" : "span.clock", { role: "timer" }, `${seconds} s`);
}

function turn(view, names, move) {
  const { game } = view;
  if (game.choose) {
    // Nothing is ticked, so the second tap of a double tap takes nothing.
    return [itemsForm(game, names, move), timeoutNotice(view)];
  }
  const isHerMove = game.waiting_for.includes(game.seat);
  const action = isHerMove
    ? bidding(game, move)
    : el("p.waiting", { role: "status" }, waitingText(game, names));
  return [items(game, names), latest(game, names), timeoutNotice(view), action];
}

function bidding(game, move) {
  const shortcuts = PARTS_OF_BUDGET.map(([word, label]) => {
    function fillIn() {
      document.getElementById("next").value = word;
    }
    return el("button", { type: "button", onclick: fillIn }, label);
  });
  const { budget } = game.agents[game.seat];
  return el(
    "div",
    bidForm(move, null, { inputMode: "decimal", placeholder: `from 0 to ${budget}` }),
    el(".row.shortcuts", el("span", "Your budget is ", el("b", budget)), shortcuts),
  );
}

function waitingText(game, names) {
  const awaited = game.waiting_for.map((seat) => names[seat]).join(", ");
  if (!game.choosing) return `Your bid is in. Waiting for ${awaited}.`;
  const { bids, winner } = game.rounds.at(-1);
  return `${awaited} won with ${bids[winner].bid}, and is choosing.`;
}

/** It stays to the end: a student who looked away may have missed the next rounds too. */
function timeoutNotice({ game, stand_in }) {
  const missed = [];
  game.rounds.forEach((round, index) => {
    const missedBid = round.bids[game.seat].by === "timeout";
    const missedChoice = round.winner === game.seat && round.chosen_by === "timeout";
    if (missedBid || missedChoice) missed.push(index + 1);
  });
  if (missed.length === 0) return null;
  const when = missed.length === 1 ? `round ${missed[0]}` : `rounds ${missed.join(", ")}`;
  return el("p.judged.mistake", `Your time ran out in ${when}, so the strategy ${stand_in} moved for you.`);
}

function remark(game, seat) {
  if (seat === game.seat) return "you";
  if (game.waiting_for.includes(seat)) return game.choosing ? "choosing…" : "thinking…";
  return !game.choosing && "has bid";
}

function review(judged) {
  if (!judged) return el("p.waiting", "Judging your moves…");
  return el(`p.verdict.${judged.outcome}`, judged.verdict);
}

function comparison({ secured, compared }) {
  function row(label, value) {
    return el("tr", el("th", { scope: "row" }, label), el("td", value));
  }
  const strategies = Object.entries(compared).map(([name, value]) =>
    row([el("b", name), `, ${STRATEGIES[name]}`], value),
  );
  return el(
    "table.comparison",
    row("In your seat, perfect play is sure of", secured),
    el("tr", el("th.aside", { colSpan: 2 }, "What your seat gets if everyone plays like")),
    strategies,
  );
}
