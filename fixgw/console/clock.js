// Market time. It runs on between events, and stands still on a manual clock or when the venue is gone.

import { app } from "./app.js";
import { h } from "./dom.js";

let [marketTime, heardAt] = [0, 0];

export function setClock(iso) {
  [marketTime, heardAt] = [Date.parse(iso), performance.now()];
}

function now() {
  const running = app.link === "live" && app.status?.clock !== "manual";
  return marketTime + (running ? performance.now() - heardAt : 0);
}

const timeOfDay = () => new Date(now()).toISOString().slice(11, 19);

function left(until) {
  const seconds = Math.max(0, Math.ceil((Date.parse(until) - now()) / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

export const clock = () => h("time.ticking", timeOfDay());

export const countdown = (until) => h("span.ticking", { role: "timer", "data-until": until }, left(until));

/** Once a second, just after market time's own second turns. */
export function tick() {
  for (const { dataset, firstChild } of document.hidden ? [] : document.querySelectorAll(".ticking")) {
    const text = dataset.until ? left(dataset.until) : timeOfDay();
    if (firstChild.data !== text) firstChild.data = text;
  }
  setTimeout(tick, Math.max(250, 1010 - (now() % 1000)));
}
