// The option chain: calls and puts either side of the strike.

import { h } from "./dom.js";
import { count, day, NONE } from "./format.js";
import { Grid } from "./table.js";

const SIDES = { ArrowLeft: "call", ArrowRight: "put" };
const TITLES = ["Size", "Bid", "Ask", "Size", "NBBO"];

function byStrike(series) {
  const rows = new Map();
  for (const each of series) {
    const key = `${each.expiry} ${each.strike}`;
    rows.set(key, { key, expiry: each.expiry, strike: each.strike, ...rows.get(key), [each.put_or_call]: each });
  }
  return [...rows.values()];
}

export class Chain {
  #grid;

  constructor(onselect) {
    this.#grid = new Grid("Option chain", (row) => row.key, onselect);
  }

  render(series, selected, scope, otherwise) {
    const rows = this.#grid.steady(byStrike(series), scope);
    const row = rows.find(({ call, put }) => selected && [call?.series, put?.series].includes(selected));
    const side = row?.put && row.put.series === selected ? "put" : "call";
    const onkeydown = (event) => {
      if (row?.[SIDES[event.key]]) return this.#grid.pick(event, row[SIDES[event.key]]);
      this.#grid.step(
        event,
        rows.map((each) => each[side] ?? each.call ?? each.put),
        rows.indexOf(row),
      );
    };
    const titles = TITLES.map((title) => h("th.num", { scope: "col", class: title === "NBBO" ? "nbbo" : null }, title));
    const head = h(
      "thead",
      h("tr.sides", h("th", { colspan: 5 }, "Calls"), h("th.strike"), h("th", { colspan: 5 }, "Puts")),
      h("tr", titles, h("th.strike", { scope: "col" }, "Strike"), titles),
    );
    const widths = TITLES.map((title) => h("col", { class: title.toLowerCase() }));
    const body = rows.flatMap((each, index) => [
      each.expiry === rows[index - 1]?.expiry
        ? null
        : h("tr.section", { key: each.expiry }, h("th", { colspan: 11 }, day(each.expiry))),
      h(
        "tr",
        { key: each.key },
        this.#side(each.call, selected),
        h("th.strike", { scope: "row" }, each.strike),
        this.#side(each.put, selected),
      ),
    ]);
    const content = [h("colgroup", widths, h("col.strike"), widths), head, h("tbody", body)];
    return this.#grid.frame({ active: Boolean(row), onkeydown }, content, otherwise);
  }

  #side(each, selected) {
    if (!each) return h("td.unlisted", { colspan: 5 });
    const { id, ...choice } = this.#grid.choice(each, each.series === selected);
    const { nbbo } = each;
    return [
      h("td.num.muted.first", choice, each.bid && count(each.bid_size)),
      h(
        "td.num.bid",
        { ...choice, id, title: each.series },
        each.zero_bid ? h("span.zero", "Zero bid") : (each.bid ?? NONE),
      ),
      h("td.num.ask", choice, each.ask ?? NONE),
      h("td.num.muted", choice, each.ask && count(each.ask_size)),
      h("td.num.muted.nbbo", choice, `${nbbo.bid ?? NONE} × ${nbbo.ask ?? NONE}`),
    ];
  }
}
