// Says that something was done. It lies over the page, so that no button moves between two clicks.

import { h, render } from "./dom.js";

const SHOWN_MS = 3000;

let timer = null;

export function toast(text) {
  const place = document.getElementById("toast");
  render(place, h("p", text));
  clearTimeout(timer);
  timer = setTimeout(() => render(place), SHOWN_MS);
}
