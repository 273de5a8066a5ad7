// Long lists, of which the page holds one page at a time.

import { get } from "./api.js";
import { draw, refresh } from "./app.js";
import { h } from "./dom.js";
import { button, spacer } from "./parts.js";

const PAGES_SEARCHED = 25; // for one click; a filtered page may be empty and still have a next

/** A list that is read from its start. */
export class Pages {
  items = [];
  next = null;
  scope = null; // changes with the list and with the page
  trail = []; // the cursor of each page after the first, up to this one
  #list = null;
  #turn = null;

  turn(change) {
    this.#turn = change;
    refresh();
  }

  /** Whether the user has asked for another list or another page since the last fetch. */
  begin(path, query) {
    const list = JSON.stringify([path, query]);
    const asked = list !== this.#list || this.#turn !== null;
    this.trail = list === this.#list ? (this.#turn?.(this.trail) ?? this.trail) : [];
    [this.#list, this.#turn] = [list, null];
    return asked;
  }

  show(page, asked) {
    [this.items, this.next] = [page.items, page.next];
    if (asked) this.scope = Symbol();
  }

  async load(path, query) {
    const asked = this.begin(path, query);
    const page = await get(path, { ...query, after: this.trail.at(-1) });
    this.show(page, asked);
    return page;
  }

  buttons(back, on) {
    return [
      button(back, () => this.turn((trail) => trail.slice(0, -1)), { off: this.trail.length === 0 }),
      button(on, () => this.turn((trail) => (this.next ? [...trail, this.next] : trail)), { off: !this.next }),
    ];
  }

  pager() {
    const needed = this.next || this.trail.length > 0;
    return needed
      ? h("footer.pager", `Page ${this.trail.length + 1}`, spacer(), this.buttons("Previous", "Next"))
      : null;
  }
}

/** A list with the newest first. It takes no new rows while it is paused or someone reads it. */
export class Feed extends Pages {
  paused = false;
  newer = false; // rows are waiting

  /** `from(item)` is the cursor of a page that starts with this item. A feed whose rows never change has none. */
  constructor(grid, noun, { limit = 100, from } = {}) {
    super();
    Object.assign(this, { grid, noun, limit, from });
    grid.waiting = () => this.newer && !this.paused;
  }

  async load(path, filters) {
    const read = (after, limit = this.limit) => get(path, { ...filters, newest_first: true, limit, after });
    if (this.begin(path, filters)) return this.#search(read);
    if (this.paused) return;
    const held = () => this.paused || this.trail.length > 0 || this.grid.inUse;
    const wasHeld = held();
    const latest = await read(null, wasHeld ? 1 : undefined);
    // An empty stretch of a long record does not replace what a search found beyond it.
    const barren = latest.items.length === 0 && latest.next !== null;
    if (!wasHeld && !held() && !barren) {
      this.newer = false;
      return this.show(latest);
    }
    const [newest, first] = [latest.items[0], this.items[0]].map((each) => each && this.grid.key(each));
    this.newer = !barren && newest !== first;
    if (this.from && first) await this.#update(read);
  }

  async #search(read) {
    let page = await read(this.trail.at(-1));
    for (let n = 1; n < PAGES_SEARCHED && page.items.length === 0 && page.next; n++) page = await read(page.next);
    this.newer = false;
    this.show(page, true);
    this.grid.toTop();
  }

  /** A row that the filter no longer matches keeps its place, marked `left`. */
  async #update(read) {
    const { key } = this.grid;
    const fresh = new Map((await read(this.from(this.items[0]))).items.map((item) => [key(item), item]));
    this.items = this.items.map((item) => fresh.get(key(item)) ?? { ...item, left: true });
    this.newer ||= this.items.some((item) => item.left);
  }

  toggle() {
    this.paused = !this.paused;
    if (!this.paused) this.turn(() => []);
    draw();
  }

  pager() {
    const behind = this.paused || this.newer || this.trail.length > 0;
    const latest = () => {
      this.paused = false;
      this.turn(() => []);
    };
    return h(
      "footer.pager",
      h("span", { class: this.paused || this.newer ? "held" : null }, this.#state()),
      spacer(),
      button("Latest", latest, { off: !behind }),
      this.buttons("Newer", "Older"),
    );
  }

  #state() {
    if (this.paused) return "Paused";
    if (this.trail.length > 0) return `Page ${this.trail.length + 1}`;
    return this.newer ? `Held while you read: newer ${this.noun} wait` : "Newest first";
  }
}
