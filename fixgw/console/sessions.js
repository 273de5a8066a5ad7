// The FIX sessions view: each session's state, the findings, and the refused logons.

import { get } from "./api.js";
import { app } from "./app.js";
import { h } from "./dom.js";
import { count, NONE, sentence, time, visible, words } from "./format.js";
import { Pages } from "./pages.js";
import { empty, note, panel, search, spacer, subheading } from "./parts.js";
import { SessionPanel, sessionState } from "./session.js";
import { column, Grid, table } from "./table.js";
import { View } from "./view.js";
import { connectionFacts } from "./welcome.js";

function trouble({ faults, throttle }) {
  const names = [...faults.map((fault) => words(fault.kind)), ...(throttle ? [`Throttle ${throttle}/s`] : [])];
  return names.length > 0 ? names.map((name) => h("span.tag", name)) : h("span.muted", NONE);
}

const SESSION_COLUMNS = [
  column("FIX session", "session symbol", (each) => each.session),
  column("State", "status", sessionState),
  column("Dialect", "dialect", (each) => each.dialect),
  column("Role", "role muted", (each) => words(each.role)),
  column("Peer", "peer muted wide", (each) => each.peer ?? NONE),
  column("Next in", "num seq", (each) => count(each.next_in)),
  column("Next out", "num seq", (each) => count(each.next_out)),
  column("Faults", "faults", trouble),
  column("Last refused", "time muted", (each) => (each.last_refusal ? time(each.last_refusal.time) : NONE)),
];

const FINDING_COLUMNS = [
  column("Last (UTC)", "time muted", (each) => time(each.last_time)),
  column("FIX session", "session", (each) => each.session),
  column("Times", "num size", (each) => count(each.count)),
  column("What happened, and what to change", "wrap", (each) => [
    h("p", h("code.tag", each.kind), visible(each.happened)),
    h("p.muted", each.change),
  ]),
];

const REFUSAL_COLUMNS = [
  column("Time (UTC)", "time muted", (each) => time(each.time)),
  column("Sender → target", "comp-ids wrap", (each) =>
    visible(`${each.sender_comp_id ?? "?"} → ${each.target_comp_id ?? "?"}`),
  ),
  column("Peer", "peer muted", (each) => each.peer),
  column("Reason", "wrap", (each) => visible(sentence(each.text))),
];

export class Sessions extends View {
  #grid = new Grid(
    "FIX sessions",
    (each) => each.session,
    (each) => this.choose({ session: each.session }),
  );
  #sessions = new Pages();
  #findings = new Pages();
  #refusals = [];
  #detail = new SessionPanel();

  constructor() {
    super("sessions", "FIX sessions");
  }

  selection() {
    return { session: this.params.session };
  }

  async load() {
    await this.#sessions.load("sessions", { limit: 200 });
    if (!this.params.session) this.note({ session: this.#sessions.items[0]?.session });
    await this.#findings.load("findings", { limit: 50 });
    const { items } = await get("refusals");
    // New ones come in at the top, so they wait while the list is read.
    if (!document.querySelector(".refusals tbody:hover")) this.#refusals = items;
  }

  render() {
    const { find = "", session } = this.params;
    const matching = (rows, name) =>
      rows.filter((each) => (each[name] ?? "").toLowerCase().includes(find.toLowerCase()));
    const [findings, refusals] = [
      matching(this.#findings.items, "session"),
      matching(this.#refusals, "sender_comp_id"),
    ];
    const otherwise = find
      ? empty("No FIX session on this page matches")
      : empty("No FIX session yet", "One appears with its first Logon.");
    return [
      h(
        "div.stack.main",
        panel(
          "Sessions",
          { class: "session-list" },
          h(
            "header.heading",
            search("Filter by CompID", find, (value) => this.choose({ find: value })),
            spacer(),
            connectionFacts(app.status),
          ),
          this.#grid.render({
            columns: SESSION_COLUMNS,
            rows: matching(this.#sessions.items, "session"),
            scope: `${find} ${this.#sessions.trail.length}`,
            selected: session,
            otherwise,
          }),
          this.#sessions.pager(),
        ),
        list(
          "Findings",
          FINDING_COLUMNS,
          findings,
          "None. A finding is conduct that would hurt at a real exchange.",
          this.#findings.pager(),
        ),
        list("Refused logons", REFUSAL_COLUMNS, refusals, "None. If a client cannot log on, the reason shows here."),
      ),
      this.#detail.render(
        this.#sessions.items.find((each) => each.session === session),
        this.#findings.items,
      ),
    ];
  }
}

function list(title, columns, rows, nothing, pager) {
  return panel(
    title,
    { class: columns === REFUSAL_COLUMNS ? "refusals" : "findings" },
    subheading(title, h("span.count", rows.length)),
    rows.length > 0
      ? h(
          "div.scroll",
          { tabindex: 0 },
          table(title, columns, rows, (each) => each.id),
        )
      : note(nothing),
    pager,
  );
}
