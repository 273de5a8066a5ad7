// One FIX message, as named fields and raw.

import { h } from "./dom.js";
import { time, visible } from "./format.js";
import { button, closer, empty, facts, heading, link, panel, spacer, subheading } from "./parts.js";
import { column, table } from "./table.js";
import { toast } from "./toast.js";
import { address } from "./view.js";

const ORDER_ID = 37;

export const direction = (way) => h("span.way", { class: way }, way === "in" ? "→ In" : "← Out");

function value({ tag, value: text, value_name: meaning }) {
  const isOrder = Number(tag) === ORDER_ID && /^\d+$/.test(text);
  return [
    h("code", isOrder ? link(address("orders", { order: text }), text) : visible(text)),
    meaning && h("span.meaning", meaning),
  ];
}

const COLUMNS = [
  column("Tag", "num tag-number muted", (field) => field.tag),
  column("Field", "name", (field) => [Array.from({ length: field.depth }, () => h("span.indent")), field.name]),
  column("Value", "wrap", value),
];

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    // A page that comes over plain HTTP from another machine has no clipboard API.
    document.oncopy = (event) => {
      event.preventDefault();
      event.clipboardData.setData("text/plain", text);
    };
    const copied = document.execCommand("copy");
    document.oncopy = null;
    return copied ? "Copied." : "The browser refused. Select the raw text to copy it.";
  }
}

export function messagePanel(message, close) {
  if (!message) {
    return panel(
      "Message",
      { class: "side" },
      heading("Message"),
      empty("No message is open", "Choose one on the tape to see its fields."),
    );
  }
  const copier = (label, text) => button(label, () => copy(text).then(toast));
  return panel(
    "Message",
    { class: "side" },
    heading(message.name ?? "Message", direction(message.direction), spacer(), closer(close)),
    h(
      "div.scroll",
      { key: message.id, tabindex: 0 },
      facts({
        "FIX session": link(address("sessions", { session: message.session }), message.session),
        "Time (UTC)": time(message.time),
        MsgSeqNum: message.seq,
      }),
      table("Fields", COLUMNS, message.fields),
    ),
    h(
      "div.foot",
      subheading("Raw", spacer(), copier("Copy raw", message.raw), copier("Copy with |", visible(message.raw))),
      h("pre.raw", { tabindex: 0 }, visible(message.raw)),
    ),
  );
}
