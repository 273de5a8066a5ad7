// How to connect, shown until a client has.

import { act, get } from "./api.js";
import { app, draw } from "./app.js";
import { h } from "./dom.js";
import { Outcome } from "./forms.js";
import { button, closer, facts } from "./parts.js";
import { address } from "./view.js";

const ANY_SERIES = "XYZ351221C00050000"; // for a venue that lists a series on first use
const EVERY_ADDRESS = ["0.0.0.0", "::", ""];
const COMP_IDS_SHOWN = 4;

const outcome = new Outcome();
let dismissed = false;

/** For the venue's default dialect, and so without the sessions that speak another. */
export function connectionFacts({ fix, tls, comp_id: target, dialect, ...status }) {
  const senders = status.sender_comp_ids?.filter((each) => status.sender_dialects[each] === dialect);
  const more = senders?.length > COMP_IDS_SHOWN ? ` and ${senders.length - COMP_IDS_SHOWN} more` : "";
  return facts({
    Host: h("code", EVERY_ADDRESS.includes(fix.host) ? location.hostname : fix.host),
    Port: h("code", fix.port),
    ...(tls && { TLS: tls.client_certificates ? "required, with a client certificate" : "required" }),
    ...(dialect !== "auto" && { Dialect: h("code", dialect) }),
    BeginString: h("code", status.begin_strings.join(" or ")),
    SenderCompID: senders ? [h("code", senders.slice(0, COMP_IDS_SHOWN).join(", ")), more] : "any",
    TargetCompID: target ? h("code", target) : "any",
    ...(status.required_header.length > 0 && { "Also in the header": h("code", status.required_header.join(", ")) }),
  });
}

async function sendSample() {
  const classes = (await get("classes")).items;
  const listed = classes.find((each) => each.series > 0);
  const chain = listed ? (await get(`chains/${encodeURIComponent(listed.underlying)}`, { limit: 1 })).items : [];
  const [first] = chain;
  const series = first?.series ?? ANY_SERIES.replace("XYZ", classes[0]?.underlying ?? "XYZ");
  await act("sample_order", { series, side: "buy", price: first?.ask ?? "1.00" });
  const [order] = (await get("orders", { newest_first: true, limit: 1 })).items;
  location.hash = address("orders", { order: order?.order_id });
}

export function welcome() {
  const { status } = app;
  if (!status || status.ever_connected || status.certifying || dismissed) return null;
  const dismiss = () => {
    dismissed = true;
    draw();
  };
  return h(
    "section.welcome",
    { "aria-label": "Connect" },
    h(
      "div",
      h("h2", "No client has connected yet"),
      h("p", "Point your FIX engine here, or watch a sample order first."),
    ),
    connectionFacts(status),
    h(
      "div.sample",
      outcome.render(),
      button("Send a sample order", () => outcome.of(sendSample), { class: "primary" }),
    ),
    closer(dismiss),
  );
}
