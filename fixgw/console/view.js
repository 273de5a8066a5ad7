// A view's selection and filters are its `params`, which stand in the URL: #orders?order=7

import { given } from "./api.js";
import { app, draw, refresh } from "./app.js";

export function address(name, params = {}) {
  const search = new URLSearchParams(given(params)).toString();
  return search ? `#${name}?${search}` : `#${name}`;
}

/** A subclass has `load()`, which fetches what it shows, and `render()`. */
export class View {
  params = {};

  constructor(name, title) {
    this.name = name;
    this.title = title;
  }

  get address() {
    return address(this.name, this.params);
  }

  /** Change the params, with no fetch. */
  note(changes) {
    this.params = given({ ...this.params, ...changes });
    if (app.view === this && location.hash !== this.address) history.replaceState(null, "", this.address);
  }

  choose(changes) {
    this.note(changes);
    draw();
    refresh();
  }

  /** The arguments with which an action's form starts. */
  selection() {
    return {};
  }

  escape() {}
}
