// One FIX session: its state, its faults, and the actions on it.

import { h } from "./dom.js";
import { count, plural, sentence, time, visible, words } from "./format.js";
import { Controls } from "./forms.js";
import { badge, empty, facts, heading, link, note, panel, spacer, subheading } from "./parts.js";
import { address } from "./view.js";

const QUICK_FAULTS = {
  drop: "Lose the next message to the client",
  duplicate: "Send the next message twice",
  garble: "Spoil the next message",
  drop_inbound: "Lose the client's next message",
  hold: "Keep the next cancel or replace pending",
};

export function sessionState({ state, built_in: builtIn }) {
  if (builtIn) return badge("info", "Built in");
  if (state === "disconnected") return badge("idle", "Disconnected");
  return state === "logged_on" ? badge("good", "Logged on") : badge("warn", words(state));
}

function fault({ kind, remaining, msg_type: type, seconds, tag, value }) {
  const details = [
    remaining ? `next ${plural(remaining, "message")}` : "until cleared",
    type && `MsgType ${type}`,
    seconds && `${seconds} s`,
    tag && `${tag}=${value}`,
  ];
  return h("li", { key: kind }, badge("warn", words(kind)), " ", details.filter(Boolean).join(", "));
}

export class SessionPanel {
  #controls = new Controls();
  #faultControls = new Controls();

  render(each, findings) {
    if (!each)
      return panel(
        "FIX session",
        { class: "side" },
        heading("FIX session"),
        empty("None is chosen", "Its state and faults show here."),
      );
    const { session, last_refusal: refusal } = each;
    const controls = this.#controls.about(session);
    const on = { session };
    const off = each.state === "disconnected" || each.built_in;
    const own = findings.filter((finding) => finding.session === session);
    return panel(
      "FIX session",
      { class: "side" },
      heading(
        session,
        sessionState(each),
        spacer(),
        link(address("messages", on), "Messages"),
        link(address("orders", on), "Orders"),
      ),
      h(
        "div.scroll",
        facts({
          SenderCompID: each.comp_id,
          TargetCompID: each.venue_comp_id,
          Peer: each.peer ?? "–",
          "Next in": count(each.next_in),
          "Next out": count(each.next_out),
          Throttle: each.throttle ? `${count(each.throttle)} a second` : "None",
          Dialect: each.dialect,
          BeginString: each.begin_string,
        }),
        h(
          "div.controls",
          controls.button("Test request", "test_request", on, { off }),
          controls.button("Log out", "logout", on, { off }),
          controls.button("Disconnect", "disconnect", on, { off }),
          controls.opener("Sequence numbers", "set_seqnums", on),
          controls.opener("Throttle", "throttle", on),
        ),
        controls.render(),
        this.#faults(each),
        subheading("Last refused logon"),
        refusal
          ? h(
              "div.text",
              h("p", visible(sentence(refusal.text))),
              h("p.muted", `${time(refusal.time)} UTC, from ${refusal.peer}`),
            )
          : note("None."),
        own.length > 0 && [
          subheading("Findings"),
          h(
            "ul.text",
            own.map((one) => h("li", h("code.tag", one.kind), plural(one.count, "time"))),
          ),
        ],
      ),
    );
  }

  #faults({ session, faults, held }) {
    const controls = this.#faultControls.about(session);
    const quick = (label, kind, props) => controls.button(label, "fault", { session, kind }, props);
    const holding = held.length > 0 || faults.some(({ kind }) => kind === "hold");
    return [
      subheading("Faults"),
      h(
        "div.controls",
        Object.entries(QUICK_FAULTS).map(([kind, title]) => quick(words(kind), kind, { title })),
        controls.opener("Other fault", "fault", { session }),
        quick("Release", "release", { off: !holding }),
        quick("Clear all", "clear", { off: !holding && faults.length === 0 }),
      ),
      controls.render(),
      faults.length > 0 ? h("ul.text", { "aria-label": "Faults" }, faults.map(fault)) : note("No fault is set."),
      held.length > 0 && note(`Held pending: ${plural(held.length, "request")}.`),
    ];
  }
}
