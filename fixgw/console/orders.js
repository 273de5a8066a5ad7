// The Orders view: the blotter, the manual-handling queue, and one order's story.

import { get } from "./api.js";
import { h } from "./dom.js";
import { count, NONE, time, visible, words } from "./format.js";
import { instrument, limit, OrderPanel, orderStatus, side } from "./order.js";
import { Feed } from "./pages.js";
import { button, empty, group, panel, search, select, spacer } from "./parts.js";
import { SessionChoice } from "./session-choice.js";
import { column, Grid } from "./table.js";
import { View } from "./view.js";

const STATUSES = ["new", "partially_filled", "filled", "cancelled", "rejected", "expired", "done_for_day"];
const QUEUE_COUNTED = 20;

const COLUMNS = [
  column("Time (UTC)", "time muted", (order) => time(order.received)),
  column("Order", "id muted wide", (order) => order.order_id),
  column("FIX session", "session", (order) => order.session),
  column("ClOrdID", "client-id", (order) => visible(order.cl_ord_id)),
  column("Side", "side-word", side),
  column("Qty", "num size", (order) => count(order.quantity)),
  column("Series", "instrument", instrument),
  column("Price", "num price", limit),
  column("TIF", "tif muted wide", (order) => words(order.time_in_force)),
  column("Filled", "num size", (order) => (order.cum_qty ? count(order.cum_qty) : NONE)),
  column("Open", "num size wide", (order) => (order.leaves_qty ? count(order.leaves_qty) : NONE)),
  column("Avg px", "num price wide", (order) => (order.cum_qty ? order.avg_px : NONE)),
  column("Status", "status", (order) => (order.left ? "Has left this list" : orderStatus(order))),
  column("Reason", "reason muted wide", (order) => order.reason),
];

export class Orders extends View {
  #grid = new Grid(
    "Orders",
    (order) => order.order_id,
    (order) => this.choose({ order: order.order_id }),
  );
  #blotter = new Feed(this.#grid, "orders", { from: (order) => Number(order.order_id) + 1 });
  #sessions = new SessionChoice();
  #detail = new OrderPanel();
  #queued = "0";

  constructor() {
    super("orders", "Orders");
  }

  selection() {
    return this.params.order ? this.#detail.selection() : { session: this.params.session };
  }

  escape() {
    this.choose({ order: null });
  }

  async load() {
    const { session, status, text, waits_in, order } = this.params;
    if (!(await this.#detail.load(order)) && this.params.order === order) this.note({ order: null });
    await this.#blotter.load("orders", { session, status, waits_in, cl_ord_id: text });
    const queue = await get("orders", { waits_in: "manual", limit: QUEUE_COUNTED });
    this.#queued = `${queue.items.length}${queue.next ? "+" : ""}`;
    await this.#sessions.load(this.#blotter.items);
  }

  #nothing() {
    const { session, status, text, waits_in: place } = this.params;
    if (session || status || text)
      return empty("No order matches", this.#blotter.next ? "Older searches further back." : "Try fewer filters.");
    if (place)
      return empty("The queue is empty", "An order that needs manual handling waits here to be filled or cancelled.");
    return empty("No orders yet", "Each order shows here, whether it is accepted or rejected.");
  }

  render() {
    const { session, status, text, waits_in: place, order } = this.params;
    const { items, scope } = this.#blotter;
    const tab = (label, value) =>
      button(label, () => this.choose({ waits_in: value }), { "aria-pressed": place === value });
    const queued = h("span.count", { class: this.#queued === "0" ? null : "some" }, this.#queued);
    const statuses = [["", "Any status"], ...STATUSES.map((each) => [each, words(each)])];
    const rowClass = (each) => (each.left ? "muted" : null);
    return [
      panel(
        "Blotter",
        { class: "main" },
        h(
          "header.heading",
          search("Filter by ClOrdID", text, (value) => this.choose({ text: value })),
          this.#sessions.render(session, (value) => this.choose({ session: value })),
          select("Status", status, statuses, (value) => this.choose({ status: value })),
          spacer(),
          group("List", tab("All orders", undefined), tab(["Manual queue ", queued], "manual")),
        ),
        this.#grid.render({
          columns: COLUMNS,
          rows: items,
          scope,
          selected: order,
          rowClass,
          otherwise: scope && this.#nothing(),
        }),
        this.#blotter.pager(),
      ),
      this.#detail.render(Boolean(order), () => this.escape()),
    ];
  }
}
