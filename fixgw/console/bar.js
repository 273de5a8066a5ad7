// The bar at the top: the views, the venue's clock, and whether the venue is there.

import { app } from "./app.js";
import { run } from "./certification-run.js";
import { clock } from "./clock.js";
import { showActions, showHelp } from "./dialogs.js";
import { h } from "./dom.js";
import { count, day } from "./format.js";
import { reconnect } from "./live.js";
import { badge, button, facts, spacer } from "./parts.js";
import { toggleTheme } from "./theme.js";

export function bar(views) {
  const tabs = views.map((view, index) =>
    h(
      "a",
      { href: view.address, "aria-current": view === app.view ? "page" : null, "aria-keyshortcuts": index + 1 },
      h("kbd", { "aria-hidden": true }, index + 1),
      view.title,
      view.flag?.(),
    ),
  );
  return [
    h("h1", h("img", { src: "/console/icon.svg", alt: "", width: 18, height: 18 }), "fixgw"),
    h("nav", { "aria-label": "Views" }, tabs),
    spacer(),
    app.link === "live" && app.status && figures(app.status),
    h("div.link", { role: "status", "aria-label": "Connection" }, connection()),
    button("All actions", showActions, { "aria-keyshortcuts": "a" }),
    button("◐", toggleTheme, { class: "plain", "aria-label": "Light or dark", title: "Light or dark (t)" }),
    button("?", showHelp, { class: "plain", "aria-label": "Keys", title: "Keys (?)" }),
  ];
}

function figures(status) {
  return facts({
    Profile: status.profile,
    "Trade date": day(status.trade_date),
    "Logged on": count(status.sessions_logged_on),
    Working: count(status.working_orders),
    [status.clock === "manual" ? "Manual clock" : "Market time"]: [clock(), " UTC"],
  });
}

function connection() {
  if (app.link === "live") return badge("good", "Live");
  if (app.link === "connecting") return badge("idle", "Connecting");
  if (app.link === "locked") return button("Enter the token", reconnect);
  if (app.status?.certifying && run.state?.state === "finished")
    return badge("idle", "The run has ended, and its venue has stopped");
  return h(
    "strong.gone",
    "The venue is gone. Reconnecting…",
    app.status && h("span", " This is its last known state."),
  );
}
