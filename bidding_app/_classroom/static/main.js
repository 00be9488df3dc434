import { adversary } from "./adversary.js";
import { act, call } from "./page.js";
import { play } from "./play.js";
import { price } from "./price.js";

const parts = { "#play": play, "#price": price, "#adversary": adversary };
let menu;

async function open() {
  const part = location.hash in parts ? location.hash : "#play";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === part ? "page" : null;
  menu ??= await call("menu");
  await parts[part](menu);
}

addEventListener("hashchange", () => act(open));
act(open);
