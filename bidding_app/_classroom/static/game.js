// A game as the page keeps it: its setup and its moves. The server works out everything else.

import { call, recall, remember } from "./page.js";

export class Game {
  constructor(key) {
    this.key = key;
    this.saved = recall(key);
  }

  async start(setup) {
    this.end();
    this.saved = { setup, moves: [], id: (await call("games", setup)).id };
  }

  end() {
    if (this.saved) call(`games/${this.saved.id}/end`, {}).catch(() => {});
    remember(this.key, (this.saved = null));
  }

  // A game that the server has forgotten, after a restart or a long pause, is set up again.
  async ask(route, moves = this.saved.moves) {
    const send = () => call(`games/${this.saved.id}${route}`, { moves });
    return send().catch(async (error) => {
      if (error.status !== 404) throw error;
      this.saved.id = (await call("games", this.saved.setup)).id;
      return send();
    });
  }

  async goTo(moves = this.saved.moves) {
    const scene = await this.ask("", moves);
    this.saved.moves = moves;
    remember(this.key, this.saved);
    return scene;
  }

  move(move) {
    return this.goTo([...this.saved.moves, move]);
  }

  undo() {
    const lastBid = this.saved.moves.findLastIndex((move) => typeof move === "string");
    return this.goTo(this.saved.moves.slice(0, Math.max(0, lastBid)));
  }
}
