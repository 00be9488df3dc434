// A student's page: joining a room, waiting in it, and following it. Her seat in a game is drawn by seat.js.

import { field, on, sentence, tell } from "./controls.js";
import { el, show, update } from "./dom.js";
import { gameScreen, resultScreen, turnOf } from "./seat.js";
import { call, watch } from "./server.js";
import { briefing } from "./terms.js";

const TICK_MS = 1000;
let view = null; // The server's last word.

// Her phone keeps a secret for each room, which is all that the server knows her by.
function secretFor(code) {
  const key = `secret-${code}`;
  if (!localStorage.getItem(key)) {
    const bytes = crypto.getRandomValues(new Uint8Array(24));
    const digits = [...bytes].map((byte) => byte.toString(16).padStart(2, "0"));
    localStorage.setItem(key, digits.join(""));
  }
  return localStorage.getItem(key);
}

function showJoinForm(code, notice) {
  const codeInput = el("input.code", {
    id: "code",
    value: code,
    required: true,
    pattern: "\\s*[A-Za-z]+\\s*",
    title: "The letters on the projector",
    maxLength: 12,
    autocomplete: "off",
    autocapitalize: "characters",
  });
  const nicknameInput = el("input", { id: "nickname", required: true, maxLength: 24, autocomplete: "off" });

  async function join() {
    const typed = codeInput.value.trim().toUpperCase();
    await call(`rooms/${typed}/join`, { nickname: nicknameInput.value }, secretFor(typed));
    localStorage.setItem("room", typed);
    enter(typed);
  }

  const form = el(
    "form.card.join",
    { onsubmit: on(join) },
    el("h1", "Join your class"),
    notice && el("p.verdict.lost", sentence(notice)),
    field("Room code", codeInput),
    field("Nickname", nicknameInput, "The class will see it."),
    el("button.primary", "Join"),
    el("p.aside", "No class today? ", el("a", { href: "./" }, "Play against the computer"), "."),
  );
  show(form, code ? "#nickname" : "#code");
}

function enter(code) {
  history.replaceState(null, "", `#${code}`);
  watch(code, { role: "student", token: secretFor(code) }, receive, (why) => {
    view = null;
    localStorage.removeItem("room");
    showJoinForm(code, why);
  });
}

function receive(next) {
  const isNewTurn = !view || turnOf(view) !== turnOf(next);
  view = next;
  draw();
  if (isNewTurn) {
    tell("");
    moveFocus();
  }
}

/** A keyboard goes straight to the move. On a touch screen that would raise a keypad over the items. */
function moveFocus() {
  const hasKeyboard = !matchMedia("(pointer: coarse)").matches;
  const control = hasKeyboard && document.querySelector("main input:enabled");
  const target = control || document.querySelector("main h2");
  target.focus();
}

function sendMove(game, move) {
  return call(
    `rooms/${view.code}/move`,
    { game: game.number, round: game.round, move },
    secretFor(view.code),
  );
}

function draw() {
  if (!view) return;
  const header = el("header", el("h1", view.nickname), el("span.aside", `Room ${view.code}`));
  update(el("div", header, screen(), wayOut()));
}

function screen() {
  const { game } = view;
  if (!game) {
    return el(".single", whatNext(), el("section.card", el("h2", "How to play"), briefing()));
  }
  if (game.over || game.stopped) {
    return resultScreen(view, whatNext());
  }
  return gameScreen(view, (move) => sendMove(game, move));
}

function whatNext() {
  const results = view.results.map(({ game, percent }) => el("li", `Game ${game}: `, el("b", percent)));
  return el(
    "section.card",
    el("h2", { tabIndex: -1 }, headline()),
    view.phase !== "debrief" && nextGroup(),
    view.alias !== view.nickname && el("p", "On the projector you are ", el("b", view.alias), "."),
    results.length > 1 && el("div", el("p.aside", "Your part of your APS so far"), el("ul.chips", results)),
    view.phase === "debrief" && el("p", el("a", { href: "./" }, "Play against the computer")),
  );
}

function headline() {
  if (view.phase === "lobby") return "You are in. Your teacher will start the game.";
  if (view.phase === "debrief") return "That was the last game. Look at the projector.";
  if (view.phase === "between") return `Your teacher will start game ${view.game_number + 1}.`;
  if (view.game) return "Other groups are still playing.";
  return "A game is under way. You play in the next one.";
}

function nextGroup() {
  const names = view.next_group.map((name) => el("li", name));
  const bots = Array.from({ length: view.group_size - names.length }, () => el("li.empty", "free seat"));
  return el(
    "div",
    el("p.aside", "Your group. Bots take the seats that stay free."),
    el("ul.chips", names, bots),
  );
}

/** The page opens in the room that she was last in, which may be last week's. */
function wayOut() {
  const forgetRoom = () => localStorage.removeItem("room");
  return el("footer", el("a", { href: "join", onclick: forgetRoom }, "Join another room"));
}

// A scanned code names the room. Without one, she goes back to the room that she was last in.
const lastRoom = localStorage.getItem("room");
const code = location.hash.slice(1).toUpperCase() || lastRoom || "";
if (code && code === lastRoom) {
  enter(code);
} else {
  showJoinForm(code);
}
addEventListener("hashchange", () => location.reload());
setInterval(() => view?.game?.seconds_left && draw(), TICK_MS);
