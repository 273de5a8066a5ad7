// Lets a certification outlive a reload after its venue has stopped. The tab keeps the last state and report, and
// offline.js serves the page itself.

const KEY = "fixgw-certification";
const CACHE = "fixgw-console";

let latest = null;
let offline = null; // whether the page loads with no venue; null until that has been tried

export function kept() {
  return JSON.parse(sessionStorage.getItem(KEY));
}

export function keep(value) {
  latest = value;
  if (offline === null) keepPage();
}

/** Whether a reload keeps the report. It is stored only now, since a report can be megabytes long. */
function store() {
  if (!latest) return true;
  try {
    sessionStorage.setItem(KEY, JSON.stringify(latest));
    return offline;
  } catch {
    sessionStorage.removeItem(KEY); // Too large, and an older one would be stale.
    return false;
  }
}

async function keepPage() {
  offline = false;
  // A browser allows both only on loopback or over HTTPS, and some refuse them in a private window.
  try {
    const files = performance.getEntriesByType("resource").map((each) => new URL(each.name).pathname);
    const own = new Set(["/", "/console/icon.svg", ...files.filter((path) => path.startsWith("/console/"))]);
    await navigator.serviceWorker.register("/console/offline.js", { scope: "/" });
    await (await caches.open(CACHE)).addAll(own);
    await navigator.serviceWorker.ready;
    offline = true;
  } catch {
    // The browser then asks before a reload.
  }
}

/** Ask before leaving, if `onlyCopy()` says that the report is nowhere else and a reload would lose it. */
export function guard(onlyCopy) {
  addEventListener("pagehide", store);
  addEventListener("beforeunload", (event) => !store() && onlyCopy() && event.preventDefault());
}
