// One series: its depth ladder, its trades, and the actions on it.

import { found, get } from "./api.js";
import { draw } from "./app.js";
import { h } from "./dom.js";
import { count, NONE, seriesName, time, words } from "./format.js";
import { Controls } from "./forms.js";
import { Feed } from "./pages.js";
import { empty, heading, note, panel, spacer, subheading } from "./parts.js";
import { column, Grid } from "./table.js";
import { address } from "./view.js";

const depth = () => (innerHeight < 960 ? 7 : 10); // price levels on each side
const TRADES_SHOWN = 40;

const party = (side, trade) => side?.session ?? trade.away_market ?? h("span.muted", "house");

const TRADE_COLUMNS = [
  column("Time", "time muted", (trade) => time(trade.time).slice(0, 8)),
  column("Size", "num size", (trade) => count(trade.quantity)),
  column("Price", "num price", (trade) => trade.price),
  column("Buyer / seller", "", (trade) => [
    trade.status !== "traded" && h("span.tag", words(trade.status)),
    party(trade.buy, trade),
    " / ",
    party(trade.sell, trade),
  ]),
];

export class SeriesPanel {
  book = null;
  #controls = new Controls();
  #grid = new Grid(
    "Trades",
    (trade) => trade.trade_id,
    (trade) => this.#chooseTrade(trade),
  );
  #trades = new Feed(this.#grid, "trades", { limit: TRADES_SHOWN, from: (trade) => Number(trade.trade_id) + 1 });
  #chosen = null;

  /** Whether there is such a series. */
  async load(series) {
    const book = series ? await found(get(`books/${encodeURIComponent(series)}`, { depth: depth() })) : null;
    if (book) await this.#trades.load("trades", { series });
    this.book = book;
    return book !== null;
  }

  #chooseTrade(trade) {
    this.#chosen = trade.trade_id;
    draw();
  }

  /** `quote` is the series' item in the chain. */
  render(quote) {
    if (!this.book)
      return panel(
        "Series",
        { class: "side" },
        heading("Series"),
        empty("No series is chosen", "Its depth and trades show here."),
      );
    const { series } = this.book;
    const controls = this.#controls.about(series);
    const now = { series, bid: quote?.bid, ask: quote?.ask };
    const noBid = { title: "Quote the house with this offer and no bid" };
    return panel(
      "Series",
      { class: "side series" },
      heading(seriesName(series), spacer(), h("code.muted", series)),
      h(
        "div.depth",
        h(
          "div.controls",
          controls.opener("Quote", "quote", now),
          controls.opener("Away", "away_quote", { series }),
          controls.button("No bid", "quote", { series, ask: this.book.asks[0]?.price }, noBid),
          controls.opener("Order", "sample_order", { series }),
          controls.opener("Auction", "start_auction", { series }),
        ),
        controls.render(),
        ladder(this.book, quote?.zero_bid),
      ),
      h(
        "div.trades",
        subheading("Trades", spacer(), this.#orderLinks()),
        this.#tradeList(),
        this.#trades.items.length > 0 && this.#trades.pager(),
      ),
    );
  }

  #orderLinks() {
    const trade = this.#trades.items.find((each) => each.trade_id === this.#chosen);
    const order = (side) =>
      trade?.[side] && h("a", { href: address("orders", { order: trade[side].order_id }) }, `${words(side)} order`);
    return [order("buy"), order("sell")];
  }

  #tradeList() {
    const { items, scope, next } = this.#trades;
    const otherwise = [
      note(next ? "None among the venue's latest trades." : "Nothing has traded."),
      next && this.#trades.pager(),
    ];
    const rowClass = (trade) => trade.status;
    return this.#grid.render({
      columns: TRADE_COLUMNS,
      rows: items,
      scope,
      selected: this.#chosen,
      rowClass,
      otherwise,
    });
  }
}

function ladder(book, zeroBid) {
  const sides = { ask: [...book.asks, ...book.away_asks], bid: [...book.bids, ...book.away_bids] };
  const largest = Math.max(...[...sides.ask, ...sides.bid].map((level) => level.size));
  const size = (level) => [
    h(
      "svg.share",
      { "aria-hidden": true },
      h("rect", { width: `${Math.ceil((100 * level.size) / largest)}%`, height: "100%" }),
    ),
    h("span", count(level.size)),
  ];
  const row = (side, level) => {
    const from = level.market ? h("span.tag", level.market) : count(level.orders);
    const mine = (which, content) => (which === side ? content : null);
    return h(
      "tr",
      { class: side },
      h("td.muted", mine("bid", from)),
      h("td.num.size.bids", mine("bid", size(level))),
      h("th.price", { scope: "row" }, level.price),
      h("td.size", mine("ask", size(level))),
      h("td.num.muted", mine("ask", from)),
    );
  };
  const across = (kind, content) => h("tr", { class: kind }, h("td", { colspan: 5 }, content));
  // From the best price outwards, and always as many, so that the inside and all below the ladder stay in place.
  const rows = (side, sign, nothing) => {
    const levels = sides[side].sort((a, b) => sign * (a.price - b.price));
    const blank = (index) => across("none", index === 0 && nothing);
    return Array.from({ length: depth() }, (_, index) => (levels[index] ? row(side, levels[index]) : blank(index)));
  };
  return h(
    "table.ladder",
    { "aria-label": "Depth" },
    h(
      "thead",
      h(
        "tr",
        h("th", "Orders"),
        h("th.num", "Bid size"),
        h("th.price", "Price"),
        h("th", "Ask size"),
        h("th.num", "Orders"),
      ),
    ),
    h(
      "tbody",
      rows("ask", 1, "No offers").reverse(),
      across("inside", [
        "NBBO ",
        h("strong", `${book.nbbo.bid ?? NONE} × ${book.nbbo.ask ?? NONE}`),
        zeroBid && h("span.zero", "Zero bid"),
      ]),
      rows("bid", -1, "No bids"),
    ),
  );
}
