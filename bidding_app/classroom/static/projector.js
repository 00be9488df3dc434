// The projector: how to join and who has, then how far each group is, then the debrief. It can change nothing.

import { act, choice, counted, sentence } from "./controls.js";
import { Debrief } from "./debrief.js";
import { el, percent, show, update } from "./dom.js";
import { call, watch } from "./server.js";
import { briefing } from "./terms.js";

const ALL_IN_SIGHT = 20; // The names that fit below the rules.
const CROWD = 60; // Past this many names or groups, they are set smaller.

const [code, token] = location.hash.slice(1).split("/");
const ask = (route) => call(`rooms/${encodeURIComponent(code)}/${route}`, null, token);
const debrief = new Debrief(ask, draw);
let view = null; // The server's last word.
let invitation = null;
let wayIndex = 0; // Which of the machine's addresses is shown.

function receive(next) {
  const isFirst = !view;
  view = next;
  if (isFirst) {
    act(async () => {
      invitation = await ask("invitation");
      draw();
    });
  }
  debrief.follow(view);
  draw();
}

function draw() {
  if (!view || !invitation) return;
  const way = invitation.ways[wayIndex];
  const isOpen = !view.locked && view.phase !== "debrief";
  const joining = el("p", "Join at ", el("b", way.address), " with the code ", el("b.code", view.code));
  const header = el("header", el("h1", "The bidding game"), isOpen && view.phase !== "lobby" && joining);
  update(el("div", header, screen(way)));
}

function screen(way) {
  if (view.phase === "lobby") return lobby(way);
  if (view.phase === "playing") return progress(way);
  return debrief.screen();
}

function qrCode(way) {
  return el("img.qr", { src: way.qr, alt: `A QR code that opens ${way.address} with the code filled in` });
}

function lobby(way) {
  const joining = el(
    "section.card.invitation",
    el("p", "Scan, or go to ", el("b", way.address)),
    qrCode(way),
    el("p.code.huge", view.code),
    invitation.local_only &&
      el("p.aside", "Only this computer can join. For phones, start the server with --host 0.0.0.0"),
    invitation.ways.length > 1 && addressChoice(),
  );
  const names = view.students.map((name) => el("li", name));
  if (names.length > ALL_IN_SIGHT) names.reverse(); // Whoever has just joined looks for her name.
  const present = el(
    "section.card.present",
    el("h2", `${counted(names.length, "student")} here`),
    el(names.length > CROWD ? "ul.chips.crowd" : "ul.chips", names),
  );
  return el(".lobby", joining, el("div", howToPlay(), present));
}

function howToPlay() {
  return el("section.card", el("h2", "How to play"), briefing());
}

function addressChoice() {
  const addresses = invitation.ways.map((way, index) => [index, way.address]);
  return choice("If phones cannot connect, try another address", "address", addresses, wayIndex, (index) => {
    wayIndex = Number(index);
    draw();
  });
}

function progress(way) {
  const done = view.groups.filter((group) => group.over).length;
  const state = view.paused ? "paused" : `${done} of ${counted(view.groups.length, "group")} done`;
  const groups = el(
    "section.card",
    el("h2.headline", `Game ${view.game_number} of ${view.n_games}: ${state}`),
    el(view.groups.length > CROWD / 2 ? ".tiles.crowd" : ".tiles", view.groups.map(groupTile)),
  );
  const hasNextGame = !view.locked && view.game_number < view.n_games;
  const late = el("section.card.invitation", el("p", "Late? You play in the next game."), qrCode(way));
  return el(".playing", el("div", groups, howToPlay()), hasNextGame && late);
}

function groupTile(group) {
  const sold = 1 - group.items_left / group.n_items;
  return el(
    group.over ? ".tile.done" : ".tile",
    el("p", el("b", `Group ${group.group}`), el("span", group.over ? "done" : `round ${group.round}`)),
    el(".meter", el(".fill", { style: { width: percent(sold) } })),
  );
}

function showRefusal(why) {
  view = null;
  show(el("p.verdict.lost", sentence(why)));
}

if (token) {
  watch(code, { role: "projector", token }, receive, showRefusal);
} else {
  showRefusal("open the projector from the teacher's page");
}
addEventListener("hashchange", () => location.reload());
