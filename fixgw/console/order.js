// One order: its terms, its story, and the actions on it.

import { found } from "./api.js";
import { h } from "./dom.js";
import { count, seriesName, time, visible, words } from "./format.js";
import { Controls } from "./forms.js";
import { Pages } from "./pages.js";
import { badge, closer, empty, facts, heading, link, note, panel, spacer, subheading } from "./parts.js";
import { address } from "./view.js";

const STATUS_TONES = { new: "info", partially_filled: "info", filled: "good", rejected: "bad" };
const STEP_TONES = {
  accepted: "info",
  replaced: "info",
  filled: "good",
  converted: "warn",
  elected: "warn",
  restated: "warn",
  corrected: "warn",
  rejected: "bad",
  refused: "bad",
  busted: "bad",
};
const PLACES = {
  book: "On the book",
  stops: "For its stop",
  opening: "For the opening",
  auction: "In an auction",
  manual: "For manual handling",
};

export const side = (order) => h("span", { class: { buy: "bid", sell: "ask" }[order.side] }, words(order.side));

export const limit = (order) => order.price ?? (order.type === "market" ? "Market" : words(order.type));

export const instrument = (order) =>
  order.legs ? `Spread, ${order.legs.length} legs` : visible(seriesName(order.series ?? ""));

export function orderStatus({ status, waits_in: place }) {
  return place === "manual" ? badge("warn", "Manual") : badge(STATUS_TONES[status] ?? "idle", words(status));
}

const seriesLink = (series) => link(address("market", { series }), visible(seriesName(series)));

export class OrderPanel {
  #order = null;
  #story = [];
  #pages = new Pages();
  #controls = new Controls();
  #tradeControls = new Controls();

  /** Whether there is such an order. */
  async load(id) {
    const page = id ? await found(this.#pages.load(`orders/${encodeURIComponent(id)}`, {})) : null;
    [this.#order, this.#story] = [page?.order, page?.story ?? []];
    return page !== null;
  }

  selection() {
    const { order_id, session, series } = this.#order ?? {};
    return { order_id, session, series, exec_id: this.#story.findLast((step) => step.exec_id)?.exec_id };
  }

  render(open, close) {
    const order = open && this.#order;
    if (!order) {
      return panel(
        "Order",
        { class: "side" },
        heading("Order"),
        empty("No order is open", "Choose one to read its story, and to fill, cancel, bust or correct."),
      );
    }
    const trades = this.#tradeControls.about(order.order_id);
    const steps = this.#story.map((step, index) => this.#step(step, index, trades));
    return panel(
      "Order",
      { class: "side" },
      heading(`Order ${order.order_id}`, orderStatus(order), spacer(), closer(close)),
      h(
        "div.scroll",
        { key: order.order_id },
        terms(order),
        this.#actions(order),
        subheading("Story"),
        steps.length > 0
          ? h("ol.story", { "aria-label": "Story" }, steps)
          : note("No message on this page is about it."),
        h("div.sticky", trades.render()),
      ),
      this.#pages.pager(),
    );
  }

  #actions(order) {
    const controls = this.#controls.about(order.order_id);
    const on = { order_id: order.order_id };
    const off = order.leaves_qty === 0;
    const fill = order.legs ? "take_spread" : "fill";
    return [
      h(
        "div.controls",
        order.price && controls.button(`Fill at ${order.price}`, fill, on, { off }),
        controls.opener("Fill", fill, { ...on, quantity: order.leaves_qty, price: order.price }, { off }),
        controls.button("Cancel", "cancel_order", on, { off }),
        controls.button("Done for day", "done_for_day", on, { off }),
      ),
      controls.render(),
    ];
  }

  #step(step, index, controls) {
    const { exec_id, quantity, price } = step;
    const small = { class: "small" };
    return h(
      "li",
      { key: index, class: STEP_TONES[step.step] ?? "idle" },
      h(
        "div.line",
        h("strong", words(step.step)),
        spacer(),
        exec_id && [
          controls.button("Bust", "bust", { exec_id }, small),
          controls.opener("Correct", "correct", { exec_id, quantity, price }, small),
        ],
        h(
          "a.muted",
          step.message_id ? { href: address("messages", { message: step.message_id }), title: "Open the message" } : {},
          time(step.time),
        ),
      ),
      h("p", visible(step.text)),
      (step.reason || step.rule) && h("p.why", step.reason && h("code.tag", step.reason), step.rule),
    );
  }
}

function terms(order) {
  const price = order.price ? `at ${order.price}` : "at market";
  return [
    h(
      "p.terms",
      side(order),
      ` ${count(order.quantity)} `,
      order.legs || !order.series ? instrument(order) : seriesLink(order.series),
      ` ${price}`,
    ),
    order.legs &&
      h(
        "ul.legs",
        order.legs.map((leg) => h("li", side(leg), ` ${leg.ratio} × `, seriesLink(leg.series))),
      ),
    facts({
      ClOrdID: visible(order.cl_ord_id),
      "FIX session": link(address("sessions", { session: order.session }), order.session),
      Type: `${words(order.type)}, ${words(order.time_in_force)}`,
      Filled: count(order.cum_qty),
      Open: count(order.leaves_qty),
      "Average price": order.cum_qty ? order.avg_px : "–",
      Waits: PLACES[order.waits_in] ?? "No longer",
      Stop: order.stop_price,
      Expires: order.expires,
      Role: order.role !== "order" && words(order.role),
    }),
  ];
}
