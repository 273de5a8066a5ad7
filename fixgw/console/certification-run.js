// Follows a certification. Its venue may stop at any moment, so this one request stays open in every view and in a
// hidden tab, and the report is taken whenever an outcome changes.

import { ApiError, get, request } from "./api.js";
import { app, draw } from "./app.js";
import { keep, kept } from "./keeping.js";

// After taking a report the page rests this many times as long as that took, so that it cannot slow the run much.
const REST_FACTOR = 4;
const LONGEST_REST_MS = 2000;

/** `reported` is the state that the report is known to cover. */
export const run = { state: null, report: null, reported: null };

let followed = null; // the status that last started it
let latest = null; // It is ahead of `run.state` while its report is fetched.
let catchingUp = false;
let [asked, taken] = [0, 0]; // Reports are numbered, since a slow answer must not replace a later one.

export const isOver = ({ state }) => state === "review" || state === "finished";

const score = ({ id, outcome, reason, warnings }) => JSON.stringify([id, outcome, reason, warnings]);

/** The tests whose outcome has changed since the report was taken. */
export function unreported() {
  const reported = new Set(run.reported.tests.map(score));
  return run.state.tests.filter((test) => !reported.has(score(test)));
}

export async function fetchReport() {
  const [number, state] = [++asked, latest];
  const report = await request("certification/report", {}, (response) => response.text());
  if (number < taken) return;
  [taken, run.report, run.reported] = [number, report, state];
}

/** After a reload that found no venue, show what this tab last knew. */
export function recall() {
  const last = !app.status && kept();
  if (!last) return;
  app.status = last.status;
  latest = Object.assign(run, last.run).state;
}

function show() {
  keep({ status: app.status, run });
  if (!document.hidden || run.state.state === "finished") draw();
}

async function untilGone(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
  }
}

async function catchUp() {
  if (catchingUp) return;
  catchingUp = true;
  await untilGone(async () => {
    while (unreported().length > 0) {
      const started = performance.now();
      await fetchReport();
      show();
      const rest = Math.min((performance.now() - started) * REST_FACTOR, LONGEST_REST_MS);
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
  });
  catchingUp = false;
}

export async function follow() {
  if (followed === "now" || followed === app.status || app.link !== "live") return;
  followed = "now";
  await untilGone(async () => {
    latest = await get("certification");
    // Reading the report also tells the run to keep its port open for a moment at the end.
    await fetchReport();
    for (;;) {
      run.state = latest;
      show();
      if (latest.state === "finished") return;
      catchUp();
      latest = await get("certification", { after: latest.revision });
      if (isOver(latest) && latest.revision !== run.state.revision) await untilGone(fetchReport);
    }
  });
  followed = app.status;
  draw();
}
