// The debrief's picture: one row of dots for the class, and one for each strategy in the same seats.

import { el, percent } from "./dom.js";
import { STRATEGIES } from "./terms.js";

// The axis is the part of the APS, in bins of 5%. One bin begins at exactly 3/5, so no dot is on the wrong side of it.
const BINS_PER_APS = 20;
const N_BINS = 2 * BINS_PER_APS + 1; // The last holds everything from 200% up.
const GUARANTEE = 0.6;
const MOST_DOTS = 5; // A row with a taller pile than this is drawn as bars.
const KINDS = ["lost", "lucky", "safe", "strategy"]; // From the bottom of a pile to its top.

export function chart(results, strategies) {
  const placed = results.filter((result) => result.fraction !== null); // An APS of 0 has no parts.
  if (placed.length === 0) return el("p.aside", "Everyone's APS was 0, so there is nothing to compare.");

  const rows = [classRow(placed)];
  for (const name of strategies) {
    const fractions = placed.map((result) => result.compared[name]);
    rows.push(strategyRow(name, STRATEGIES[name], fractions));
  }
  const secured = placed.map((result) => result.secured);
  rows.push(strategyRow("Game value", "what perfect play is sure of", secured));

  const heading = el(
    ".lane.heading",
    el("span"),
    el(".plot", label(GUARANTEE, "3/5: the guarantee", "floor"), label(1, "APS")),
    el("small", "median"),
  );
  const ticks = [0, 0.5, 1, 1.5].map((fraction) => label(fraction, percent(fraction)));
  const axis = el(".lane.axis", el("span"), el(".plot", ticks, label(2, "200%+")));
  const lanes = rows.map(lane);
  return el("figure.chart", heading, lanes, axis, caption(results.length - placed.length));
}

function classRow(results) {
  const points = results.map(({ fraction, outcome }) => ({ fraction, kind: outcome }));
  return { name: "The class", about: "", points };
}

function strategyRow(name, about, fractions) {
  const points = fractions.map((fraction) => ({ fraction, kind: "strategy" }));
  return { name, about, points };
}

/** For each bin, the kinds of its points. */
function pilesOf(points) {
  const piles = Array.from({ length: N_BINS }, () => []);
  for (const { fraction, kind } of points) {
    const thousandths = Math.round(1000 * fraction); // The server rounded down to these.
    const bin = Math.floor((thousandths * BINS_PER_APS) / 1000);
    piles[Math.min(bin, N_BINS - 1)].push(kind);
  }
  return piles;
}

/** Each row has its own scale, since the game's value piles up at 100% and would flatten the others. */
function lane({ name, about, points }) {
  const piles = pilesOf(points);
  const tallest = Math.max(...piles.map((pile) => pile.length));
  const asBars = tallest > MOST_DOTS;
  const columns = piles.map((pile) => el(".pile", asBars ? bars(pile, tallest) : dots(pile)));
  const lines = [el(".line.floor", { style: placeOf(GUARANTEE) }), el(".line", { style: placeOf(1) })];
  return el(
    ".lane",
    el("p", el("b", name), el("small", about)),
    el(asBars ? ".plot.bars" : ".plot", { "aria-hidden": "true" }, columns, lines),
    el("b.median", `${Math.round(100 * median(points))}%`),
  );
}

/** A mean would follow the one seat that has a tiny APS and got many times that. */
function median(points) {
  const sorted = points.map((point) => point.fraction).sort((one, other) => one - other);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function dots(pile) {
  return KINDS.map((kind) => pile.filter((each) => each === kind).map(() => el(`.dot.${kind}`)));
}

function bars(pile, tallest) {
  return KINDS.map((kind) => {
    const count = pile.filter((each) => each === kind).length;
    return count > 0 && el(`.bar.${kind}`, { style: { height: percent(count / tallest) } });
  });
}

function placeOf(fraction) {
  return { left: percent((fraction * BINS_PER_APS) / N_BINS) };
}

function label(fraction, text, style = "") {
  return el(`span.label.${style}`, { style: placeOf(fraction) }, text);
}

function caption(nLeftOut) {
  const key = (kind, word, meaning) => el("span", el(`.dot.${kind}`), el("b", word), ` ${meaning}`);
  return el(
    "figcaption",
    el(
      "p.legend",
      key("safe", "Safe:", "nobody could have stopped it"),
      key("lucky", "Lucky:", "an unsafe move went unpunished"),
      key("lost", "Lost:", "below the guarantee"),
    ),
    el(
      "p.aside",
      "The AnyPrice share (APS) is what your budget could buy, however the items were priced. ",
      "A strategy's row shows the same seats, with that strategy playing every seat of each table.",
      nLeftOut > 0 && ` ${nLeftOut} with an APS of 0 are not drawn.`,
    ),
  );
}
