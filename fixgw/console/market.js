// The Market view: the classes, the chosen class with its chain, and the chosen series.

import { found, get } from "./api.js";
import { Chain } from "./chain.js";
import { classHeader, classState, classTimers } from "./class.js";
import { countdown } from "./clock.js";
import { h } from "./dom.js";
import { count, seriesName, underlyingOf, words } from "./format.js";
import { Controls } from "./forms.js";
import { Pages } from "./pages.js";
import { empty, group, heading, note, panel, search, subheading } from "./parts.js";
import { SeriesPanel } from "./series.js";
import { column, Grid } from "./table.js";
import { View } from "./view.js";

const CLASSES_SHOWN = 200;
const SERIES_SHOWN = 200;
const AUCTIONS_SHOWN = 5;

const CLASS_COLUMNS = [
  column("Class", "symbol", (each) => each.underlying),
  column("State", "", classState),
  column("Timer", "num timer", (each) =>
    classTimers(each)
      .slice(0, 1)
      .map(({ until }) => countdown(until)),
  ),
];

const named = (classes, name) => classes.find((each) => each.underlying === name);

export class Market extends View {
  #classes = new Grid(
    "Classes",
    (each) => each.underlying,
    (each) => this.choose({ class: each.underlying, series: null }),
  );
  #chain = new Chain((each) => this.choose({ series: each.series }));
  #pages = new Pages();
  #series = new SeriesPanel();
  #marketControls = new Controls();
  #classControls = new Controls();
  #auctions = [];
  #listed = [];
  #moreListed = false;
  #scope = null; // the filter of that list
  #loaded = null; // the chosen class, which the list may not show

  constructor() {
    super("market", "Market");
  }

  get #wanted() {
    return this.params.class ?? underlyingOf(this.params.series);
  }

  get #class() {
    return named(this.#listed, this.#wanted) ?? this.#loaded;
  }

  async #loadClasses() {
    const find = (this.params.find ?? "").trim();
    const { items, next } = await get("classes", { starts_with: find, limit: CLASSES_SHOWN });
    const name = this.#wanted;
    const first = async (start) => (await get("classes", { starts_with: start, limit: 1 })).items;
    const wanted = name ? (named(items, name) ?? named(await first(name), name)) : undefined;
    this.#loaded = wanted ?? (find ? await first() : items)[0];
    [this.#listed, this.#moreListed, this.#scope] = [items, next !== null, find];
  }

  selection() {
    return { underlying: this.#class?.underlying, series: this.params.series };
  }

  async load() {
    const { params } = this;
    await this.#loadClasses();
    const name = this.#class?.underlying;
    const page = name && (await found(this.#pages.load(`chains/${encodeURIComponent(name)}`, { limit: SERIES_SHOWN })));
    if (params !== this.params) return; // The user has moved on, and another fetch is due.
    const wanted = underlyingOf(params.series) === name ? params.series : null;
    const series = wanted ?? page?.items[0]?.series;
    this.note({ class: name, series });
    if (!(await this.#series.load(series)) && this.params.series === series) this.note({ series: null });
    this.#auctions = (await get("auctions", { limit: AUCTIONS_SHOWN })).items;
  }

  render() {
    if (this.#scope === null) return null; // Nothing is loaded yet.
    const chosen = this.#class;
    const quote = this.#pages.items.find((each) => each.series === this.#series.book?.series);
    return [this.#classList(chosen), chosen ? this.#classPanel(chosen) : this.#noClass(), this.#series.render(quote)];
  }

  #classList(chosen) {
    const filter = this.params.find ?? "";
    return panel(
      "Classes",
      { class: "classes" },
      h(
        "header.heading",
        search("Find a class", filter, (find) => this.choose({ find })),
      ),
      this.#classes.render({
        columns: CLASS_COLUMNS,
        rows: this.#listed,
        selected: chosen?.underlying,
        scope: this.#scope,
        otherwise: note(filter ? "No class matches." : "None is listed yet."),
      }),
      this.#moreListed && note(`The first ${CLASSES_SHOWN}. Filter for the rest.`),
      h("div.foot", this.#auctions.length > 0 && this.#auctionList(), this.#wholeMarket()),
    );
  }

  #auctionList() {
    const item = (each) =>
      h(
        "li",
        { key: each.auction_id },
        h("div.line", h("strong", words(each.kind)), countdown(each.ends)),
        h("div", each.legs ? `${each.legs.length} legs` : seriesName(each.series)),
        h(
          "div.line",
          `${words(each.side)} ${count(each.quantity)} at ${each.price ?? "market"}`,
          this.#marketControls.opener(
            "Respond",
            "respond",
            { auction_id: each.auction_id, price: each.price },
            { class: "small" },
          ),
        ),
      );
    return [subheading("Auctions"), h("ul.auctions", this.#auctions.map(item))];
  }

  #wholeMarket() {
    const controls = this.#marketControls;
    const advance = (label, seconds) => controls.button(label, "advance", { seconds });
    return h(
      "section",
      { "aria-label": "Whole market" },
      subheading("Whole market"),
      controls.render(), // Above the buttons, which stay where they are at the foot of the panel.
      h(
        "div.controls.stacked",
        group(
          "Trading day",
          ["pre_open", "open", "close"].map((name) => controls.button(words(name), name)),
        ),
        group("Advance market time", advance("+1 s", 1), advance("+15 s", 15), advance("+5 min", 300)),
        controls.opener("Circuit breaker", "circuit_breaker", {}),
      ),
    );
  }

  #classPanel(chosen) {
    const rows = this.#pages.items.filter((each) => underlyingOf(each.series) === chosen.underlying);
    const controls = this.#classControls.about(chosen.underlying);
    const advice = ["A series appears with its first order or quote. ", controls.opener("Quote a series", "quote", {})];
    return panel(
      "Class",
      { class: "main" },
      classHeader(chosen, controls),
      controls.render(),
      this.#chain.render(
        rows,
        this.params.series,
        this.#pages.scope,
        chosen.series === 0 && empty("No series yet", ...advice),
      ),
      this.#pages.pager(),
    );
  }

  #noClass() {
    const controls = this.#classControls.about(null);
    return panel(
      "Class",
      { class: "main" },
      heading("Option chain"),
      controls.render(),
      empty(
        "No class is listed yet",
        "A class appears with its first order or quote. ",
        controls.opener("Quote a series", "quote", {}),
      ),
    );
  }
}
