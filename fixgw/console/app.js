// What all views share, and when the page fetches: the status and the visible view, one request at a time.

import { ApiError, get } from "./api.js";

// After a fetch the page rests this many times as long as it took, so that a busy venue is asked less often.
const REST_FACTOR = 12;
const QUICK_MS = 60;
const LONGEST_REST_MS = 3000;

export const app = {
  status: null,
  link: "connecting", // or live, gone, locked
  problem: null, // why the last fetch failed
  view: null,
  draw: null,
};

let [busy, due, urgent] = [false, false, false];
let rest = null;

export const draw = () => app.draw();

/** Fetch now, because the user has done something. */
export function refresh() {
  urgent = true;
  changed();
}

/** Fetch soon, because the venue has changed. */
export function changed() {
  due = true;
  work();
}

async function work() {
  if (busy || !due || (rest && !urgent) || document.hidden || app.link !== "live") return;
  clearTimeout(rest);
  [busy, due, urgent, rest] = [true, false, false, null];
  const started = performance.now();
  try {
    app.status = await get("status");
    await app.view.load();
    app.problem = null;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    app.problem = error.message;
    due ||= error.status === 0;
  } finally {
    busy = false;
  }
  draw();
  const took = performance.now() - started;
  const pause = app.problem ? LONGEST_REST_MS : took < QUICK_MS ? 0 : Math.min(took * REST_FACTOR, LONGEST_REST_MS);
  rest = setTimeout(() => {
    rest = null;
    work();
  }, pause);
  work();
}
