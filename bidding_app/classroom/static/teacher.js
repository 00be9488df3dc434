// The teacher's page: her list of rooms and the form for a new one, or with ?room=CODE that room's monitor.

import { act, counted, sentence } from "./controls.js";
import { el, show } from "./dom.js";
import { monitor } from "./monitor.js";
import { newRoom } from "./new-room.js";
import { call } from "./server.js";
import { briefing } from "./terms.js";

/** The key comes in the link's fragment. It leaves the address bar at once, since her screen may be projected. */
function takeKey() {
  if (location.hash) {
    localStorage.setItem("teacher-key", location.hash.slice(1));
    history.replaceState(null, "", location.pathname + location.search);
  }
  return localStorage.getItem("teacher-key") ?? "";
}

function roomList(rooms) {
  const lines = rooms.map((room) => {
    const opened = new Date(room.opened_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const size = `${counted(room.n_students, "student")}, ${counted(room.n_games, "game")}`;
    return el(
      "li",
      el("a.code", { href: `?room=${room.code}` }, room.code),
      el("span", size, el("small", opened)),
    );
  });
  const none = el("p.aside", "None yet. A room stays here, with its results, until you delete it.");
  return el("section.card", el("h2", "Your rooms"), lines.length > 0 ? el("ul.rooms", lines) : none);
}

function localOnlyNotice() {
  return el(
    "p.verdict.lucky",
    "Only this computer can join. For a class with phones, start the server with ",
    el("code", "bidding serve --host 0.0.0.0"),
    ".",
  );
}

function showRefusal(why) {
  const way = location.search && el("p", el("a", { href: "teach" }, "All rooms"));
  show(el("section.card.join", el("h1", "For the teacher"), el("p.verdict.lost", sentence(why)), way));
}

async function showHome(key) {
  let menu;
  try {
    menu = await call("teacher/menu", null, key);
  } catch (error) {
    showRefusal(error.message);
    return;
  }
  const header = el("header", el("h1", "Teach the bidding game"));
  const rules = el("section.card", el("h2", "What students are told"), briefing());
  const side = el("div", roomList(menu.rooms), rules);
  const notice = menu.local_only && localOnlyNotice();
  show(el("div", header, notice, el(".columns", newRoom(menu, key), side)));
}

const key = takeKey();
const code = new URLSearchParams(location.search).get("room");
if (code) {
  monitor(code, key, showRefusal);
} else {
  act(() => showHome(key));
}
addEventListener("hashchange", () => location.reload());
