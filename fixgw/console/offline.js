// A service worker. It serves the copy of the page that keeping.js made, and only when the venue does not answer.

addEventListener("install", () => skipWaiting());

addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method !== "GET" || !(pathname === "/" || pathname.startsWith("/console/"))) return;
  event.respondWith(fetch(event.request).catch(async () => (await caches.match(pathname)) ?? Response.error()));
});
