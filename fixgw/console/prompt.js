// A certification's instruction, or its question with the form that answers it.

import { post } from "./api.js";
import { h } from "./dom.js";
import { words } from "./format.js";
import { field, form, Outcome } from "./forms.js";
import { facts } from "./parts.js";

const LABELS = {
  cum_qty: "Filled quantity",
  leaves_qty: "Open quantity",
  price: "Limit price",
  avg_px: "Average price",
  quantity: "Order quantity",
  ask: "Offer",
  ask_size: "Offer size",
};
const CHOICES = {
  status: [
    ...["new", "partially_filled", "filled", "cancelled", "rejected", "expired", "done_for_day"],
    ...["pending_new", "pending_cancel", "pending_replace", "unknown"],
  ],
  trading_status: ["pre_open", "open", "halted", "closed", "unknown"],
};
const TICKET = [
  "series",
  "side",
  "type",
  "quantity",
  "price",
  "stop_price",
  "time_in_force",
  "expire_date",
  "bid",
  "bid_size",
  "ask",
  "ask_size",
];

export class PromptCard {
  #id = null;
  #values = {};
  #outcome = new Outcome();

  render(prompt) {
    if (prompt.id !== this.#id) [this.#id, this.#values, this.#outcome] = [prompt.id, {}, new Outcome()];
    const question = prompt.kind === "question";
    return [
      h("p.label", question ? "Question" : "Do this in the OMS"),
      h("p.prompt", prompt.text),
      question ? this.#form(prompt) : ticket(prompt),
    ];
  }

  #form({ id, fields }) {
    const values = this.#values;
    const answer = () => Object.fromEntries(fields.map((name) => [name, values[name]?.trim() || null]));
    const input = (name) =>
      field(values, name, {
        label: LABELS[name] ?? words(name),
        placeholder: "none",
        choices: CHOICES[name] && [["", "Choose…"], ...CHOICES[name].map((word) => [word, words(word)])],
      });
    return form(
      "Answer",
      () => this.#outcome.of(() => post("certification/answer", { id, ...answer() })),
      { key: id, class: "answer" },
      h("div.fields", fields.map(input)),
      this.#outcome.render(),
      h(
        "div.buttons",
        h("button.primary", "Answer"),
        h("span.muted", "Leave a field empty if the OMS shows no value."),
      ),
    );
  }
}

function ticket(prompt) {
  const terms = TICKET.filter((name) => prompt[name] != null);
  // Every prompt names the test's series, also one that is about no series.
  return (
    terms.length > 1 && facts(Object.fromEntries(terms.map((name) => [words(name), h("code", String(prompt[name]))])))
  );
}
