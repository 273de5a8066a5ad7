// Follows a certification. Its venue stops just after the run ends, so this one request stays open in every view and in
// a hidden tab, and the report is taken at once.

import { ApiError, get, request } from "./api.js";
import { app, draw } from "./app.js";

export const run = { state: null, report: null };

let followed = null; // the status that last started it

export async function fetchReport() {
  run.report = await request("certification/report", {}, (response) => response.text());
}

export async function follow() {
  if (followed === "now" || followed === app.status || app.link !== "live") return;
  followed = "now";
  try {
    let state = await get("certification");
    // Reading the report also tells the run to keep its port open for a moment at the end.
    await fetchReport();
    while (state.state !== "finished") {
      run.state = state;
      if (!document.hidden) draw();
      state = await get("certification", { after: state.revision });
      if (["review", "finished"].includes(state.state)) await fetchReport();
    }
    run.state = state;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
  } finally {
    followed = app.status;
  }
  draw();
}
