// The debrief: the class beside the strategies, each student's result, and the way into a replay.

import { chart } from "./chart.js";
import { act, button, counted, on } from "./controls.js";
import { el } from "./dom.js";
import { outcomeText, replay } from "./replay.js";

const ALL_GAMES = 0;

export class Debrief {
  /** `ask(route)` calls the server for this room, and `redraw()` draws the page. */
  constructor(ask, redraw) {
    this.ask = ask;
    this.redraw = redraw;
    this.finishedGames = [];
    this.game = ALL_GAMES;
    this.results = null;
    this.replay = null; // The game that is being replayed, if any.
    this.step = 0; // How many of its rounds are shown.
    this.loadedFor = "";
    this.isLoadQueued = false;
  }

  /** Take in a view of the room, and load the results again if they have changed with it. */
  follow(view) {
    if (view.phase === "lobby" || view.phase === "playing") {
      this.results = null;
      this.replay = null;
      this.loadedFor = "";
      return;
    }
    if (!this.loadedFor) {
      this.game = view.finished_games.at(-1) ?? ALL_GAMES;
    }
    this.finishedGames = view.finished_games;

    const state = JSON.stringify([view.n_reviewed, view.students]);
    if (state !== this.loadedFor && !this.isLoadQueued) {
      this.isLoadQueued = true;
      act(() => this.load());
    }
    this.loadedFor = state;
  }

  async load() {
    this.isLoadQueued = false;
    this.results = await this.ask(this.game === ALL_GAMES ? "debrief" : `debrief?game=${this.game}`);
    if (this.replay) {
      this.replay = await this.askForReplay(this.replay); // Its names may have been hidden.
    }
    this.redraw();
  }

  askForReplay({ game, group }) {
    return this.ask(`replay?game=${game}&group=${group}`);
  }

  async openReplay(result) {
    this.replay = await this.askForReplay(result);
    this.step = this.replay.rounds.length;
    this.redraw();
    document.getElementById("replay").focus();
  }

  closeReplay() {
    this.replay = null;
    this.redraw();
    document.getElementById("conclusion").focus();
  }

  goToStep(step) {
    this.step = Math.min(Math.max(step, 0), this.replay.rounds.length);
    this.redraw();
  }

  screen() {
    if (!this.results) return el("p.aside", "Judging every move…");
    if (this.replay) {
      return replay(
        this.replay,
        this.step,
        (step) => this.goToStep(step),
        () => this.closeReplay(),
      );
    }
    const { conclusion, results, strategies, n_pending } = this.results;
    const summary = el(
      "section.card",
      el(".title", el("h2.headline", { id: "conclusion", tabIndex: -1 }, conclusion), this.gameChoice()),
      n_pending > 0 && el("p.aside", `Still judging the moves of ${counted(n_pending, "group")}…`),
      results.length > 0 && chart(results, strategies),
    );
    return el("div", summary, results.length > 0 && this.everyone(results));
  }

  gameChoice() {
    if (this.finishedGames.length < 2) return null;
    const buttons = [...this.finishedGames, ALL_GAMES].map((game) => {
      const pick = () => {
        this.game = game;
        return this.load();
      };
      return button(game === ALL_GAMES ? "All" : `Game ${game}`, pick, "small", {
        "aria-pressed": game === this.game,
      });
    });
    return el(".actions", buttons);
  }

  everyone(results) {
    const buttons = results.map((result) => {
      const where = this.game === ALL_GAMES && this.finishedGames.length > 1 ? `game ${result.game}, ` : "";
      return el(
        `button.person.${result.outcome}`,
        { type: "button", onclick: on(() => this.openReplay(result)) },
        el("span", result.name),
        el("b", result.percent),
        el("small", where + outcomeText(result)),
      );
    });
    const title = el("h2", "Everyone's part of the APS ", el("small", "Press a name to replay that game."));
    return el("section.card", title, el(".people", buttons));
  }
}
