// The Messages view: the tape, and one message's fields.

import { found, get } from "./api.js";
import { h } from "./dom.js";
import { time, visible } from "./format.js";
import { direction, messagePanel } from "./message.js";
import { Feed } from "./pages.js";
import { button, empty, panel, search, select, spacer } from "./parts.js";
import { SessionChoice } from "./session-choice.js";
import { column, Grid } from "./table.js";
import { View } from "./view.js";

const USUAL_TYPES = {
  D: "NewOrderSingle",
  8: "ExecutionReport",
  F: "OrderCancelRequest",
  G: "OrderCancelReplaceRequest",
  9: "OrderCancelReject",
  3: "Reject",
  j: "BusinessMessageReject",
  A: "Logon",
  5: "Logout",
  0: "Heartbeat",
  1: "TestRequest",
  2: "ResendRequest",
  4: "SequenceReset",
};
const REJECTS = ["3", "9", "j"];
const ROUTINE = ["0", "1"];
const TYPES_KEPT = 100;

// These fields' values speak for themselves, and a row is short.
const UNNAMED = /(^| )(?:ClOrdID|ExecType|Side|OrderQty|OrdType|Symbol|Text)=/g;

// FIX 4.2 has the order's state in ExecType(150) of these reports, which would read as a fill or a cancel.
const EVENT_WORDS = { busted: "trade_cancel", corrected: "trade_correct", status: "order_status" };

const brief = ({ summary, event, liquidity }) =>
  summary
    .replace(/ ExecType=(\w+)(?: OrdStatus=\w+)?/, (_, word) => ` ExecType=${EVENT_WORDS[event] ?? word}`)
    .replace(/ (TimeInForce=day|OrdRejReason=\w+|Last(?:Qty|Shares)=0 LastPx=0(?= |$))/g, "")
    .replace(/ Last(?:Qty|Shares)=(\S+) LastPx=(\S+)/, (_, size, price) =>
      [` · ${size} traded at ${price}`, liquidity].filter(Boolean).join(", "),
    )
    .replace(" Price=", " at ")
    .replace(UNNAMED, (_, gap) => gap && " · ")
    .replace(/ (?=[A-Z]\w+=)/g, " · ");

const COLUMNS = [
  column("Time (UTC)", "time muted", (each) => time(each.time)),
  column("FIX session", "session", (each) => each.session),
  column("Way", "way", (each) => direction(each.direction)),
  column("Seq", "num seq muted", (each) => each.seq),
  column("Type", "type", (each) => each.name ?? each.msg_type),
  column("Summary", "", (each) => visible(brief(each))),
];

export class Messages extends View {
  #grid = new Grid(
    "Messages",
    (each) => each.id,
    (each) => this.choose({ message: each.id }),
  );
  #tape = new Feed(this.#grid, "messages");
  #sessions = new SessionChoice();
  #types = new Map(Object.entries(USUAL_TYPES)); // and those that have been seen
  #own = {}; // the types of the chosen FIX session's dictionary
  #message = null;

  constructor() {
    super("messages", "Messages");
  }

  selection() {
    return { session: this.#message?.session ?? this.params.session };
  }

  escape() {
    this.choose({ message: null });
  }

  pause() {
    this.#tape.toggle();
  }

  async load() {
    const { session, type, text, message: id } = this.params;
    if (id !== this.#message?.id) {
      this.#message = id ? await found(get(`messages/${encodeURIComponent(id)}`)) : null;
      if (!this.#message && this.params.message === id) this.note({ message: null });
    }
    await this.#tape.load("messages", { session, msg_type: type, text });
    for (const each of this.#tape.items) {
      if (each.name && each.msg_type && this.#types.size < TYPES_KEPT) this.#types.set(each.msg_type, each.name);
    }
    await this.#sessions.load(this.#tape.items);
    await this.#loadOwnTypes(session);
  }

  /** A session's next Logon may be in another version, so a new BeginString on its tape means another dictionary. */
  async #loadOwnTypes(session) {
    const key = session && `${session} ${this.#tape.items[0]?.raw.split("\x01", 1)}`;
    if (key === this.#own.key) return;
    const answer = session && (await found(get("message-types", { session })));
    this.#own = { key, types: answer?.items?.map((each) => [each.msg_type, each.name]) };
  }

  render() {
    const { session, type, text, message } = this.params;
    const tape = this.#tape;
    const types = [...(this.#own.types ?? this.#types)]
      .sort((a, b) => a[1].localeCompare(b[1]))
      .map(([code, name]) => [code, `${name} (${code})`]);
    const otherwise =
      session || type || text
        ? empty(
            "No message matches",
            tape.next ? "Older searches further back." : "Text is matched in the raw message, as in 11=A1|.",
          )
        : empty("No messages yet", "Each FIX message shows here as it is received or sent.");
    return [
      panel(
        "Tape",
        { class: "main" },
        h(
          "header.heading",
          search("Filter by text", text, (value) => this.choose({ text: value })),
          this.#sessions.render(session, (value) => this.choose({ session: value })),
          select("Type", type, [["", "All types"], ...types], (value) => this.choose({ type: value })),
          spacer(),
          button(tape.paused ? "Resume" : "Pause", () => this.pause(), { class: "toggle", "aria-keyshortcuts": "p" }),
        ),
        this.#grid.render({
          columns: COLUMNS,
          rows: tape.items,
          scope: tape.scope,
          selected: message,
          rowClass,
          otherwise: tape.scope && otherwise,
        }),
        tape.pager(),
      ),
      messagePanel(message && this.#message, () => this.escape()),
    ];
  }
}

function rowClass({ msg_type: type, event }) {
  if (REJECTS.includes(type) || event === "rejected") return "reject";
  return ROUTINE.includes(type) ? "muted" : null;
}
