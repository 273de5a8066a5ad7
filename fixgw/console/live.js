// The event stream, which says when to fetch again. It is closed while the tab is hidden, and reopens by itself.

import { request } from "./api.js";

const RETRY_MS = 1000;
const SILENCE_MS = 15_000; // The venue speaks at least every 5 seconds.

let stream = null;
let retry = null;
let listener = null;

/** `onEvent(event, changed)` hears each event, and `onLost(error)` each failure; the error is null at a clean end. */
export function listen(onEvent, onLost) {
  listener = { onEvent, onLost };
  document.addEventListener("visibilitychange", reconnect);
  reconnect();
}

export async function reconnect() {
  clearTimeout(retry);
  stream?.abort();
  stream = null;
  if (document.hidden) return;
  const mine = (stream = new AbortController());
  const error = await read(mine).then(
    () => null,
    (failure) => failure,
  );
  if (stream !== mine) return;
  listener.onLost(error);
  if (error?.status !== 401) retry = setTimeout(reconnect, RETRY_MS);
}

async function read(control) {
  const watch = () => setTimeout(() => control.abort(), SILENCE_MS);
  let watchdog = watch();
  let [rest, revision] = ["", null];
  try {
    const body = await request("events", { signal: control.signal }, (response) => response.body);
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = watch();
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      const latest = lines.findLast((line) => line.startsWith("data:"));
      if (!latest) continue;
      const event = JSON.parse(latest.slice("data:".length));
      listener.onEvent(event, event.revision !== revision);
      revision = event.revision;
    }
  } finally {
    clearTimeout(watchdog);
  }
}
