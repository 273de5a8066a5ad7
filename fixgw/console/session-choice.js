// The filter by FIX session.

import { get } from "./api.js";
import { app } from "./app.js";
import { select } from "./parts.js";

const MOST = 1000;

export class SessionChoice {
  #names = new Set();
  #loggedOn = null;

  /** The list is fetched only when a client has come or gone. Rows on show may name others. */
  async load(rows) {
    if (this.#loggedOn !== app.status.sessions_logged_on) {
      this.#names = new Set((await get("sessions", { limit: MOST })).items.map((each) => each.session));
      this.#loggedOn = app.status.sessions_logged_on;
    }
    for (const { session } of rows) if (session && this.#names.size < MOST) this.#names.add(session);
  }

  render(value, onchange) {
    return select(
      "FIX session",
      value,
      [["", "All FIX sessions"], ...[...this.#names].sort().map((name) => [name, name])],
      onchange,
    );
  }
}
