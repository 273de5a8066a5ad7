// Tables. A column is { title, cell(row), class }.

import { draw, refresh } from "./app.js";
import { h } from "./dom.js";

const STEPS = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -15, End: Infinity, Home: -Infinity };

let grids = 0;

export const column = (title, kind, cell) => ({ title, class: kind, cell });

const head = (columns) =>
  h(
    "thead",
    h(
      "tr",
      columns.map((each) => h("th", { scope: "col", class: each.class }, each.title)),
    ),
  );

const cells = (columns, row) => columns.map((each) => h("td", { class: each.class }, each.cell(row)));

export function table(label, columns, rows, key) {
  const body = rows.map((row) => h("tr", { key: key?.(row) }, cells(columns, row)));
  return h("table", { "aria-label": label }, head(columns), h("tbody", body));
}

/** A table with a selected row. The table itself has the focus, so that no update of its rows can lose it. */
export class Grid {
  #id = `grid${++grids}`;
  #box = null;
  #shown = [];
  #scope = null;
  #heldBack = false;

  constructor(label, key, onselect) {
    Object.assign(this, { label, key, onselect });
  }

  get #pointedAt() {
    return Boolean(this.#box?.querySelector("tbody:hover")) && matchMedia("(hover: hover)").matches;
  }

  /** Someone is reading it, by pointer, scrollbar or keyboard. */
  get inUse() {
    const byKeyboard = document.hasFocus() && this.#box?.querySelector("table:focus-visible");
    return this.#shown.length > 0 && (this.#pointedAt || this.#box.scrollTop > 0 || Boolean(byKeyboard));
  }

  toTop() {
    this.#box?.scrollTo(0, 0);
  }

  /** Under the pointer, rows keep their places and only their cells change. Another `scope` is another list. */
  steady(rows, scope) {
    const moved = this.#shown.some((row, index) => index >= rows.length || this.key(row) !== this.key(rows[index]));
    this.#heldBack = moved && scope === this.#scope && this.#pointedAt;
    const fresh = this.#heldBack && new Map(rows.map((row) => [this.key(row), row]));
    this.#shown = fresh ? this.#shown.map((row) => fresh.get(this.key(row)) ?? row) : rows;
    this.#scope = scope;
    return this.#shown;
  }

  render({ columns, rows, selected, scope, otherwise, rowClass }) {
    const shown = this.steady(rows, scope);
    const body = shown.map((row) => {
      const key = this.key(row);
      return h("tr", { key, class: rowClass?.(row), ...this.choice(row, key === selected) }, cells(columns, row));
    });
    const at = shown.findIndex((row) => this.key(row) === selected);
    const onkeydown = (event) => this.step(event, shown, at);
    return this.frame(
      { active: at >= 0, onkeydown },
      [head(columns), h("tbody", body)],
      shown.length === 0 && otherwise,
    );
  }

  /** The props of what selects a row. */
  choice(row, selected) {
    return { id: selected ? this.#id : null, "aria-selected": selected, onclick: () => this.onselect(row) };
  }

  /** Move the selection for a key. `at` is -1 if there is none. */
  step(event, rows, at) {
    if (!(event.key in STEPS) || rows.length === 0) return;
    this.pick(event, rows[Math.max(0, Math.min(rows.length - 1, at + STEPS[event.key]))]);
  }

  pick(event, row) {
    event.preventDefault();
    this.onselect(row);
    document.getElementById(this.#id)?.scrollIntoView({ block: "nearest" });
  }

  frame({ active, onkeydown }, content, after) {
    const props = {
      role: "grid",
      tabindex: 0,
      "aria-label": this.label,
      "aria-activedescendant": active ? this.#id : null,
    };
    const release = () => (this.#heldBack ? draw() : this.waiting?.() && !this.inUse && refresh());
    return h(
      "div.scroll",
      { ref: (box) => (this.#box = box), onscrollend: release },
      h("table.grid", { ...props, onkeydown, onpointerleave: release, onblur: release }, content),
      after,
    );
  }
}
