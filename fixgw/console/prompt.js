// A certification's instruction, or its question with the form that answers it.

import { ApiError, post } from "./api.js";
import { h } from "./dom.js";
import { words } from "./format.js";
import { field, form, Outcome } from "./forms.js";
import { facts, once } from "./parts.js";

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

const label = (name) => LABELS[name] ?? words(name);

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
    const blank = () => fields.filter((name) => !values[name]?.trim());
    const submit = () => {
      const unchosen = blank().find((name) => CHOICES[name]);
      if (unchosen) throw new ApiError(422, `Choose the ${label(unchosen).toLowerCase()} first.`);
      return post("certification/answer", { id, ...answer() });
    };
    // An empty field answers "none", which Enter must not do by accident. It goes to the next empty field instead.
    const onkeydown = (event) => {
      if (event.key !== "Enter" || event.target.matches("button") || blank().length === 0) return;
      event.preventDefault();
      const next = blank().find((name) => fields.indexOf(name) > fields.indexOf(event.target.name)) ?? blank()[0];
      event.currentTarget.elements[next].focus();
    };
    const input = (name) =>
      field(values, name, {
        label: label(name),
        placeholder: "none",
        choices: CHOICES[name] && [["", "Choose…"], ...CHOICES[name].map((word) => [word, words(word)])],
      });
    return form(
      "Answer",
      () => this.#outcome.of(submit),
      { key: id, class: "answer", onkeydown },
      h("div.fields", fields.map(input)),
      this.#outcome.render(),
      h(
        "div.buttons",
        h("button.primary", { onclick: once(() => {}) }, "Answer"),
        h("span.muted", "If the OMS shows no value, type none, or leave the field empty and click Answer."),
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
