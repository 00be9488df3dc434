// One group's game on the projector: a row for each round, with a mark on each move.

import { MOVED_BY, who } from "./board.js";
import { el } from "./dom.js";

const MARKS = {
  held: "has the guarantee",
  safe: "safe",
  "too low": "too low",
  "too high": "too high",
  "bad choice": "unsafe choice of items",
  exposed: "no safe bid left",
};

export function outcomeText({ outcome, lost_in, n_timeouts }) {
  const text = outcome === "lost" ? `lost in round ${lost_in}` : outcome;
  return n_timeouts > 0 ? `${text}, ${n_timeouts}× out of time` : text;
}

/** The first `step` rounds. The arrow keys step as the buttons do, and Escape closes. */
export function replay({ game, group, seats, rounds }, step, goToStep, close) {
  const names = seats.map((seat) => seat.name);
  const keys = { ArrowLeft: () => goToStep(step - 1), ArrowRight: () => goToStep(step + 1), Escape: close };
  const plainButton = (label, onclick) => el("button.small", { type: "button", onclick }, label);
  const buttons = el(
    ".actions",
    plainButton("From the start", () => goToStep(0)),
    plainButton("Back", keys.ArrowLeft),
    plainButton("Next round", keys.ArrowRight),
    plainButton("Close", close),
  );

  const heads = seats.map((result, seat) =>
    el("th", { scope: "col" }, who(names, seat), el(`small.${result.outcome}`, resultText(result))),
  );
  const rows = rounds.slice(0, step).map((round, index) => roundRow(round, index + 1, seats, names));
  const table = el("table.replay", el("tr", el("th", "Round"), heads, el("th", "Taken")), rows);
  return el(
    "section.card",
    { onkeydown: (event) => keys[event.key]?.() },
    el(".title", el("h2.headline", { id: "replay", tabIndex: -1 }, `Game ${game}, group ${group}`), buttons),
    el(".scroll", table),
    el(
      "p.aside",
      "A bid is safe if it keeps 3/5 of the APS certain, even if all the others act together and win every tie.",
    ),
  );
}

function resultText(result) {
  if (result.fraction === null) return "has an APS of 0";
  return `${result.percent} of the APS, ${outcomeText(result)}`;
}

function roundRow(round, number, seats, names) {
  const cells = round.bids.map((bid, seat) =>
    bidCell(bid, seat === round.winner, seats[seat].lost_in === number, seat),
  );
  const taken = el("td", who(names, round.winner), round.tie && " (on a tie)", `: ${round.items.join(", ")}`);
  return el("tr", el("th", { scope: "row" }, number), cells, taken);
}

function bidCell({ bid, budget, by, mark, mistake, safe_bids }, hasWon, isLostHere, seat) {
  let style = mistake ? "lucky" : "";
  if (isLostHere) style = "lost";
  const wasBidAtFault = mistake && mark !== "bad choice";
  return el(
    `td.seat-${seat}.${style}`,
    el(hasWon ? "b.bid.won" : "b.bid", bid),
    el("span.aside", ` of ${budget}`),
    by in MOVED_BY && el("span.tag", MOVED_BY[by]),
    el(
      "small",
      isLostHere && el("b", "Guarantee lost: "),
      MARKS[mark],
      wasBidAtFault && `. Safe: ${safe_bids}`,
    ),
  );
}
